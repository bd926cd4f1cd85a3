# Prometheus alert rules for a cluster on the wall clock, scraped as the job "volgrid".
# Every node reports every index and market, so the rules use the healthiest report among the nodes.
# Each rule keeps the namespace, so that one cluster cannot hide a fault of another. The label may be absent.
groups:
  - name: volgrid-publication
    rules:
      - alert: VolgridIndexStale
        expr: min by (namespace, job, index) (volgrid_index_age_seconds - volgrid_index_interval_seconds) > 30
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.index }} is {{ $value | humanizeDuration }} overdue"
          description: Its market is not closing or publishing cuts. Look at /health/ready and at the database.
      - alert: VolgridIndexUnavailable
        expr: >-
          min by (namespace, job, index) (volgrid_index_status{status="unavailable"}) == 1
          unless on (namespace, job, index) volgrid_index_reason{reason="market-closed"}
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.index }} has no value"
          description: "/v1/indices/{{ $labels.index }}/explain gives the reason, expiry by expiry."
      - alert: VolgridIndexOftenRepublished
        expr: min by (namespace, job, index) (avg_over_time(volgrid_index_status{status="republished"}[15m])) > 0.1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.index }} is republished {{ $value | humanizePercentage }} of the time"
          description: The market often lacks the quotes that the method needs. The history gives the reasons.
      - alert: VolgridIndexHasWarnings
        expr: >-
          max by (namespace, job, index, code) (
          count_over_time(volgrid_index_warning{code!="mean-forward"}[5m])
          / on (namespace, job, instance, index) group_left () count_over_time(volgrid_index_age_seconds[5m])) > 0.2
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.index }} has the warning {{ $labels.code }} {{ $value | humanizePercentage }} of the time"
          description: "/v1/indices/{{ $labels.index }}/history gives each warning's option or expiry, and its estimated effect in index points."
      - alert: VolgridCalculationFailing
        expr: sum by (namespace, job, index) (increase(volgrid_calculation_failures_total[15m])) > 0
        labels: {severity: critical}
        annotations:
          summary: "The method of {{ $labels.index }} threw an exception"
          description: This is a bug in volgrid, not a gap in the market. The log of the node that counted it has the stack trace.
      - alert: VolgridFeedNotLive
        expr: max by (namespace, job, market) (volgrid_feed_state{state="live"}) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The feed of {{ $labels.market }} is not live"
          description: It is down or syncing, or the market does not answer. /v1/markets says which.
      - alert: VolgridPublicationSlow
        expr: >-
          sum by (namespace, job, market) (rate(volgrid_cut_publish_seconds_sum[5m]))
          / sum by (namespace, job, market) (rate(volgrid_cut_publish_seconds_count[5m])) > 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Cuts of {{ $labels.market }} take {{ $value | humanizeDuration }} to publish"
          description: Compare with the store's latency. If that is low, the nodes are short of CPU.
      - alert: VolgridBatchesRefused
        expr: sum by (namespace, job, cause) (rate(volgrid_batches_refused_total[2m])) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Posts keep being refused as {{ $labels.cause }}"
          description: The sender gets the details in each reply.
      - alert: VolgridNoIndexPublished
        expr: max by (namespace, job) (volgrid_ready) == 1 unless on (namespace, job) volgrid_index_age_seconds
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The cluster is ready, but publishes no index
          description: No market has closed a cut. Check that the nodes have a feed, or that ticks are being posted.
  - name: volgrid-cluster
    rules:
      - alert: VolgridNodeDown
        # A pod that is gone has no series, so the last term finds a namespace that has lost all its pods.
        expr: >-
          up{job="volgrid"} == 0 or absent(up{job="volgrid"})
          or (max by (namespace, job) (max_over_time(up{job="volgrid"}[1d])) unless on (namespace, job) up)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Prometheus cannot reach volgrid {{ $labels.instance }}"
          description: The other nodes take over its markets while a majority remains.
      - alert: VolgridNodeNotReady
        expr: volgrid_ready == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot serve"
          description: Its /health/ready says why.
      - alert: VolgridNodeRestarting
        expr: changes(process_start_time_seconds{job="volgrid"}[15m]) > 2
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has restarted {{ $value }} times in 15 minutes"
          description: The end of its previous log says why. If it does not, look for a kill for lack of memory.
      - alert: VolgridTooFewMembers
        # Fewer than three, and fewer than in the last day, so that a node that is meant to run alone does not fire it.
        expr: >-
          max by (namespace, job) (volgrid_cluster_members{state="reachable"})
          < clamp_max(max by (namespace, job) (max_over_time(volgrid_cluster_members{state="reachable"}[1d])), 3)
        for: 3m
        labels: {severity: warning}
        annotations:
          summary: "Reachable members are down to {{ $value }}"
          description: Look for pods that are pending or have been removed, and for nodes that have stopped.
      - alert: VolgridMemberUnreachable
        expr: max by (namespace, job) (volgrid_cluster_members{state="unreachable"}) > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: A member has stayed unreachable without being removed
          description: /v1/cluster shows each node's view.
      - alert: VolgridStoreSlow
        expr: >-
          sum by (namespace, job, kind) (rate(volgrid_store_write_seconds_sum[5m]))
          / sum by (namespace, job, kind) (rate(volgrid_store_write_seconds_count[5m])) > 0.25
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Writes of {{ $labels.kind }} take {{ $value | humanizeDuration }}"
          description: Acknowledgements and values both wait for the database.
      - alert: VolgridMarketRestarting
        expr: sum by (namespace, job, market) (increase(volgrid_recoveries_total[15m])) > 5
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.market }} keeps recovering from its log"
          description: Look for nodes that restart, and for failed writes in the log.
      - alert: VolgridHeapNearlyFull
        expr: >-
          jvm_gc_live_data_size_bytes / jvm_gc_max_data_size_bytes > 0.9
          and on (namespace, job, instance) volgrid_ready
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} holds {{ $value | humanizePercentage }} of its heap after collection"
          description: Give the node more memory, or the cluster more nodes.
