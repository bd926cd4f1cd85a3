# promtool test rules cluster.yml
# Most cases hold a faulty namespace, "live", and a healthy one, "demo", which must neither fire nor hide the fault.
rule_files: [../alerts.yml]
evaluation_interval: 1m
tests:
  - name: a node stops answering
    interval: 1m
    input_series:
      - series: 'up{namespace="live", job="volgrid", instance="a"}'
        values: 1 1 0x5
      - series: 'up{namespace="live", job="volgrid", instance="b"}'
        values: 1x7
    alert_rule_test:
      - {alertname: VolgridNodeDown, eval_time: 2m, exp_alerts: []}
      - alertname: VolgridNodeDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: live, job: volgrid, instance: a}
            exp_annotations:
              summary: Prometheus cannot reach volgrid a
              description: The other nodes take over its markets while a majority remains.

  - name: every pod of one namespace vanishes, and in the other a pod is replaced
    interval: 1m
    input_series:
      - series: 'up{namespace="live", job="volgrid", instance="a"}'
        values: 1 1 stale
      - series: 'up{namespace="demo", job="volgrid", instance="a"}'
        values: 1 1 stale
      - series: 'up{namespace="demo", job="volgrid", instance="b"}'
        values: _ _ 1x5
    alert_rule_test:
      - {alertname: VolgridNodeDown, eval_time: 2m, exp_alerts: []}
      - alertname: VolgridNodeDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: live, job: volgrid}
            exp_annotations:
              summary: "Prometheus cannot reach volgrid "
              description: The other nodes take over its markets while a majority remains.

  - name: there has never been a target
    interval: 1m
    input_series:
      - series: 'up{job="other", instance="a"}'
        values: 1x5
    alert_rule_test:
      - alertname: VolgridNodeDown
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, job: volgrid}
            exp_annotations:
              summary: "Prometheus cannot reach volgrid "
              description: The other nodes take over its markets while a majority remains.

  - name: a node stays unready, and in the other namespace one is starting
    interval: 1m
    input_series:
      - series: 'volgrid_ready{namespace="live", job="volgrid", instance="a"}'
        values: 1 1 0x5
      - series: 'volgrid_ready{namespace="demo", job="volgrid", instance="a"}'
        values: _ _ _ _ 0 1
    alert_rule_test:
      - {alertname: VolgridNodeNotReady, eval_time: 2m, exp_alerts: []}
      - alertname: VolgridNodeNotReady
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: live, job: volgrid, instance: a}
            exp_annotations:
              summary: a cannot serve
              description: Its /health/ready says why.

  - name: a node restarts three times, and another once
    interval: 1m
    input_series:
      - series: 'process_start_time_seconds{namespace="live", job="volgrid", instance="a"}'
        values: 0 0 100 100 220 280x20
      - series: 'process_start_time_seconds{namespace="demo", job="volgrid", instance="a"}'
        values: 0 0 100x23
      - series: 'process_start_time_seconds{job="other", instance="a"}'
        values: 0+60x25
    alert_rule_test:
      - {alertname: VolgridNodeRestarting, eval_time: 4m, exp_alerts: []}
      - alertname: VolgridNodeRestarting
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: live, job: volgrid, instance: a}
            exp_annotations:
              summary: a has restarted 3 times in 15 minutes
              description: The end of its previous log says why. If it does not, look for a kill for lack of memory.
      - {alertname: VolgridNodeRestarting, eval_time: 25m, exp_alerts: []}

  - name: a member stays unreachable
    interval: 1m
    input_series:
      - series: 'volgrid_cluster_members{namespace="live", job="volgrid", instance="a", state="unreachable"}'
        values: 0 0 1x5
      - series: 'volgrid_cluster_members{namespace="demo", job="volgrid", instance="a", state="unreachable"}'
        values: 0x7
    alert_rule_test:
      - {alertname: VolgridMemberUnreachable, eval_time: 2m, exp_alerts: []}
      - alertname: VolgridMemberUnreachable
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: live, job: volgrid}
            exp_annotations:
              summary: A member has stayed unreachable without being removed
              description: /v1/cluster shows each node's view.

  - name: three members become one, and the other namespace scales from seven to three
    interval: 1m
    input_series:
      - series: 'volgrid_cluster_members{namespace="live", job="volgrid", instance="a", state="reachable"}'
        values: 3 3 1x10
      - series: 'volgrid_cluster_members{namespace="live", job="volgrid", instance="b", state="reachable"}'
        values: 3 3 stale
      - series: 'volgrid_cluster_members{namespace="demo", job="volgrid", instance="a", state="reachable"}'
        values: 7 7 3x10
    alert_rule_test:
      - {alertname: VolgridTooFewMembers, eval_time: 3m, exp_alerts: []}
      - alertname: VolgridTooFewMembers
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: live, job: volgrid}
            exp_annotations:
              summary: Reachable members are down to 1
              description: Look for pods that are pending or have been removed, and for nodes that have stopped.

  - name: a node that has always run alone is not too few
    interval: 1m
    input_series:
      - series: 'volgrid_cluster_members{job="volgrid", instance="a", state="reachable"}'
        values: 1x12
    alert_rule_test:
      - {alertname: VolgridTooFewMembers, eval_time: 10m, exp_alerts: []}

  - name: writes take 0.5 s, beside many quick ones in another namespace
    interval: 1m
    input_series:
      - series: 'volgrid_store_write_seconds_sum{namespace="live", job="volgrid", instance="a", kind="ticks"}'
        values: 0+30x20
      - series: 'volgrid_store_write_seconds_count{namespace="live", job="volgrid", instance="a", kind="ticks"}'
        values: 0+60x20
      - series: 'volgrid_store_write_seconds_sum{namespace="demo", job="volgrid", instance="a", kind="ticks"}'
        values: 0+60x20
      - series: 'volgrid_store_write_seconds_count{namespace="demo", job="volgrid", instance="a", kind="ticks"}'
        values: 0+6000x20
    alert_rule_test:
      - {alertname: VolgridStoreSlow, eval_time: 4m, exp_alerts: []}
      - alertname: VolgridStoreSlow
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: live, job: volgrid, kind: ticks}
            exp_annotations:
              summary: Writes of ticks take 500ms
              description: Acknowledgements and values both wait for the database.

  - name: a market recovers every minute, and in the other namespace twice
    interval: 1m
    input_series:
      - series: 'volgrid_recoveries_total{namespace="live", job="volgrid", instance="a", market="sim-btc"}'
        values: 0+1x15
      - series: 'volgrid_recoveries_total{namespace="demo", job="volgrid", instance="a", market="sim-btc"}'
        values: 0x7 2x7
    alert_rule_test:
      - {alertname: VolgridMarketRestarting, eval_time: 3m, exp_alerts: []}
      - alertname: VolgridMarketRestarting
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: live, job: volgrid, market: sim-btc}
            exp_annotations:
              summary: sim-btc keeps recovering from its log
              description: Look for nodes that restart, and for failed writes in the log.

  - name: a heap stays full, and the same address in another namespace is not a node
    interval: 1m
    input_series:
      - series: 'jvm_gc_live_data_size_bytes{namespace="live", job="volgrid", instance="a"}'
        values: 95x15
      - series: 'jvm_gc_max_data_size_bytes{namespace="live", job="volgrid", instance="a"}'
        values: 100x15
      - series: 'volgrid_ready{namespace="live", job="volgrid", instance="a"}'
        values: 1x15
      - series: 'jvm_gc_live_data_size_bytes{namespace="other", job="volgrid", instance="a"}'
        values: 95x15
      - series: 'jvm_gc_max_data_size_bytes{namespace="other", job="volgrid", instance="a"}'
        values: 100x15
      - series: 'jvm_gc_live_data_size_bytes{namespace="live", job="volgrid", instance="b"}'
        values: 85x15
      - series: 'jvm_gc_max_data_size_bytes{namespace="live", job="volgrid", instance="b"}'
        values: 100x15
      - series: 'volgrid_ready{namespace="live", job="volgrid", instance="b"}'
        values: 1x15
    alert_rule_test:
      - {alertname: VolgridHeapNearlyFull, eval_time: 9m, exp_alerts: []}
      - alertname: VolgridHeapNearlyFull
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: live, job: volgrid, instance: a}
            exp_annotations:
              summary: a holds 95% of its heap after collection
              description: Give the node more memory, or the cluster more nodes.
