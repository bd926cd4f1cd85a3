# Prometheus alert rules for a cluster on the wall clock, scraped as the job "volgrid".
# Every node reports every index and market, so the rules use the healthiest report among the nodes.
groups:
  - name: volgrid-publication
    rules:
      - alert: VolgridIndexStale
        expr: min by (job, index) (volgrid_index_age_seconds - volgrid_index_interval_seconds) > 30
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.index }} is {{ $value | humanizeDuration }} overdue"
          description: Its market is not closing or publishing cuts. Look at /health/ready and at the database.
      - alert: VolgridIndexUnavailable
        expr: >-
          min by (job, index) (volgrid_index_status{status="unavailable"}) == 1
          unless on (job, index) volgrid_index_reason{reason="market-closed"}
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.index }} has no value"
          description: "/v1/indices/{{ $labels.index }}/explain gives the reason, expiry by expiry."
      - alert: VolgridIndexOftenRepublished
        expr: min by (job, index) (avg_over_time(volgrid_index_status{status="republished"}[15m])) > 0.1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.index }} is republished {{ $value | humanizePercentage }} of the time"
          description: The market often lacks the quotes that the method needs. The history gives the reasons.
      - alert: VolgridIndexHasWarnings
        expr: >-
          max by (job, index, code) (
          count_over_time(volgrid_index_warning{code!="mean-forward"}[5m])
          / on (job, instance, index) group_left () count_over_time(volgrid_index_age_seconds[5m])) > 0.2
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.index }} has the warning {{ $labels.code }} {{ $value | humanizePercentage }} of the time"
          description: "/v1/indices/{{ $labels.index }}/history gives each warning's option or expiry, and its estimated effect in index points."
      - alert: VolgridCalculationFailing
        expr: sum by (job, index) (increase(volgrid_calculation_failures_total[15m])) > 0
        labels: {severity: critical}
        annotations:
          summary: "The method of {{ $labels.index }} threw an exception"
          description: This is a bug in volgrid, not a gap in the market. The log of the node that counted it has the stack trace.
      - alert: VolgridFeedNotLive
        expr: max by (job, market) (volgrid_feed_state{state="live"}) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The feed of {{ $labels.market }} is not live"
          description: It is down or syncing, or the market does not answer. /v1/markets says which.
      - alert: VolgridPublicationSlow
        expr: >-
          sum by (job, market) (rate(volgrid_cut_publish_seconds_sum[5m]))
          / sum by (job, market) (rate(volgrid_cut_publish_seconds_count[5m])) > 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Cuts of {{ $labels.market }} take {{ $value | humanizeDuration }} to publish"
          description: Compare with the store's latency. If that is low, the nodes are short of CPU.
      - alert: VolgridBatchesRefused
        expr: sum by (job, cause) (rate(volgrid_batches_refused_total[2m])) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Posts keep being refused as {{ $labels.cause }}"
          description: The sender gets the details in each reply.
  - name: volgrid-cluster
    rules:
      - alert: VolgridNodeDown
        expr: up{job="volgrid"} == 0 or absent(up{job="volgrid"})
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
      - alert: VolgridMemberUnreachable
        expr: max by (job) (volgrid_cluster_members{state="unreachable"}) > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: A member has stayed unreachable without being removed
          description: /v1/cluster shows each node's view.
      - alert: VolgridStoreSlow
        expr: >-
          sum by (job, kind) (rate(volgrid_store_write_seconds_sum[5m]))
          / sum by (job, kind) (rate(volgrid_store_write_seconds_count[5m])) > 0.25
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Writes of {{ $labels.kind }} take {{ $value | humanizeDuration }}"
          description: Acknowledgements and values both wait for the database.
      - alert: VolgridMarketRestarting
        expr: sum by (job, market) (increase(volgrid_recoveries_total[15m])) > 5
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.market }} keeps recovering from its log"
          description: Look for nodes that restart, and for failed writes in the log.
      - alert: VolgridHeapNearlyFull
        expr: jvm_gc_live_data_size_bytes / jvm_gc_max_data_size_bytes > 0.9 and on (job, instance) volgrid_ready
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} holds {{ $value | humanizePercentage }} of its heap after collection"
          description: Give the node more memory, or the cluster more nodes.
