# promtool test rules publication.yml
# Most cases hold a faulty namespace, "live", and a healthy one, "demo", which must neither fire nor hide the fault.
rule_files: [../alerts.yml]
evaluation_interval: 1m
tests:
  - name: an index is overdue, though the same index is fresh in another namespace
    interval: 1m
    input_series:
      - series: 'volgrid_index_age_seconds{namespace="live", job="volgrid", instance="a", index="btc-vxbt-30d"}'
        values: 1 1 601x5
      - series: 'volgrid_index_interval_seconds{namespace="live", job="volgrid", instance="a", index="btc-vxbt-30d"}'
        values: 1x7
      - series: 'volgrid_index_age_seconds{namespace="demo", job="volgrid", instance="a", index="btc-vxbt-30d"}'
        values: 1x7
      - series: 'volgrid_index_interval_seconds{namespace="demo", job="volgrid", instance="a", index="btc-vxbt-30d"}'
        values: 1x7
    alert_rule_test:
      - {alertname: VolgridIndexStale, eval_time: 1m, exp_alerts: []}
      - alertname: VolgridIndexStale
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: live, job: volgrid, index: btc-vxbt-30d}
            exp_annotations:
              summary: btc-vxbt-30d is 10m 0s overdue
              description: Its market is not closing or publishing cuts. Look at /health/ready and at the database.

  - name: a long interval is not lateness, nor is one node that lags
    interval: 1m
    input_series:
      - series: 'volgrid_index_age_seconds{job="volgrid", instance="a", index="btc-vxbt-30d"}'
        values: 290x7
      - series: 'volgrid_index_interval_seconds{job="volgrid", instance="a", index="btc-vxbt-30d"}'
        values: 300x7
      - series: 'volgrid_index_age_seconds{job="volgrid", instance="b", index="btc-vxbt-30d"}'
        values: 900x7
      - series: 'volgrid_index_interval_seconds{job="volgrid", instance="b", index="btc-vxbt-30d"}'
        values: 300x7
    alert_rule_test:
      - {alertname: VolgridIndexStale, eval_time: 5m, exp_alerts: []}

  - name: an index has no value, and only in the other namespace is its market closed
    interval: 1m
    input_series:
      - series: 'volgrid_index_status{namespace="live", job="volgrid", instance="a", index="btc-vxbt-30d", status="unavailable"}'
        values: 0 0 1x5
      - series: 'volgrid_index_status{namespace="demo", job="volgrid", instance="a", index="btc-vxbt-30d", status="unavailable"}'
        values: 1x7
      - series: 'volgrid_index_reason{namespace="demo", job="volgrid", instance="a", index="btc-vxbt-30d", reason="market-closed"}'
        values: 1x7
    alert_rule_test:
      - {alertname: VolgridIndexUnavailable, eval_time: 2m, exp_alerts: []}
      - alertname: VolgridIndexUnavailable
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: live, job: volgrid, index: btc-vxbt-30d}
            exp_annotations:
              summary: btc-vxbt-30d has no value
              description: /v1/indices/btc-vxbt-30d/explain gives the reason, expiry by expiry.

  - name: an index is always republished, and in the other namespace once
    interval: 1m
    input_series:
      - series: 'volgrid_index_status{namespace="live", job="volgrid", instance="a", index="btc-vxbt-30d", status="republished"}'
        values: 1x20
      - series: 'volgrid_index_status{namespace="demo", job="volgrid", instance="a", index="btc-vxbt-30d", status="republished"}'
        values: 0x11 1 0x7
    alert_rule_test:
      - {alertname: VolgridIndexOftenRepublished, eval_time: 4m, exp_alerts: []}
      - alertname: VolgridIndexOftenRepublished
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: live, job: volgrid, index: btc-vxbt-30d}
            exp_annotations:
              summary: btc-vxbt-30d is republished 100% of the time
              description: The market often lacks the quotes that the method needs. The history gives the reasons.

  - name: a warning lasts, unlike a stray one, and mean-forward is ignored
    interval: 15s
    input_series:
      - series: 'volgrid_index_age_seconds{namespace="live", job="volgrid", instance="a", index="btc-vxbt-30d"}'
        values: 1x40
      - series: 'volgrid_index_warning{namespace="live", job="volgrid", instance="a", index="btc-vxbt-30d", code="wide-quote"}'
        values: _x20 1x20
      - series: 'volgrid_index_warning{namespace="live", job="volgrid", instance="a", index="btc-vxbt-30d", code="mean-forward"}'
        values: 1x40
      - series: 'volgrid_index_age_seconds{namespace="demo", job="volgrid", instance="a", index="btc-vxbt-30d"}'
        values: 1x40
      - series: 'volgrid_index_warning{namespace="demo", job="volgrid", instance="a", index="btc-vxbt-30d", code="wide-quote"}'
        values: _x30 1 stale
    alert_rule_test:
      - {alertname: VolgridIndexHasWarnings, eval_time: 5m, exp_alerts: []}
      - alertname: VolgridIndexHasWarnings
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: live, job: volgrid, index: btc-vxbt-30d, code: wide-quote}
            exp_annotations:
              summary: btc-vxbt-30d has the warning wide-quote 100% of the time
              description: /v1/indices/btc-vxbt-30d/history gives each warning's option or expiry, and its estimated effect in index points.

  - name: a method throws once
    interval: 1m
    input_series:
      - series: 'volgrid_calculation_failures_total{namespace="live", job="volgrid", instance="a", index="btc-vxbt-30d"}'
        values: 0 0 0 1x20
      - series: 'volgrid_calculation_failures_total{namespace="demo", job="volgrid", instance="a", index="btc-vxbt-30d"}'
        values: 0x23
    alert_rule_test:
      - {alertname: VolgridCalculationFailing, eval_time: 2m, exp_alerts: []}
      - alertname: VolgridCalculationFailing
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: live, job: volgrid, index: btc-vxbt-30d}
            exp_annotations:
              summary: The method of btc-vxbt-30d threw an exception
              description: This is a bug in volgrid, not a gap in the market. The log of the node that counted it has the stack trace.
      - {alertname: VolgridCalculationFailing, eval_time: 20m, exp_alerts: []}

  - name: a feed goes down, and in the other namespace one node gets no answer
    interval: 1m
    input_series:
      - series: 'volgrid_feed_state{namespace="live", job="volgrid", instance="a", market="sim-btc", state="live"}'
        values: 1 1 0x5
      - series: 'volgrid_feed_state{namespace="demo", job="volgrid", instance="a", market="sim-btc", state="live"}'
        values: 1x7
      - series: 'volgrid_feed_state{namespace="demo", job="volgrid", instance="b", market="sim-btc", state="live"}'
        values: 0x7
    alert_rule_test:
      - {alertname: VolgridFeedNotLive, eval_time: 2m, exp_alerts: []}
      - alertname: VolgridFeedNotLive
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: live, job: volgrid, market: sim-btc}
            exp_annotations:
              summary: The feed of sim-btc is not live
              description: It is down or syncing, or the market does not answer. /v1/markets says which.

  - name: cuts take 2 s, beside many quick ones in another namespace
    interval: 1m
    input_series:
      - series: 'volgrid_cut_publish_seconds_sum{namespace="live", job="volgrid", instance="a", market="sim-btc"}'
        values: 0+120x20
      - series: 'volgrid_cut_publish_seconds_count{namespace="live", job="volgrid", instance="a", market="sim-btc"}'
        values: 0+60x20
      - series: 'volgrid_cut_publish_seconds_sum{namespace="demo", job="volgrid", instance="a", market="sim-btc"}'
        values: 0+60x20
      - series: 'volgrid_cut_publish_seconds_count{namespace="demo", job="volgrid", instance="a", market="sim-btc"}'
        values: 0+6000x20
    alert_rule_test:
      - {alertname: VolgridPublicationSlow, eval_time: 4m, exp_alerts: []}
      - alertname: VolgridPublicationSlow
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: live, job: volgrid, market: sim-btc}
            exp_annotations:
              summary: Cuts of sim-btc take 2s to publish
              description: Compare with the store's latency. If that is low, the nodes are short of CPU.

  - name: refusals go on, and in the other namespace they stop
    interval: 1m
    input_series:
      - series: 'volgrid_batches_refused_total{namespace="live", job="volgrid", instance="a", cause="overloaded"}'
        values: 0+1x10
      - series: 'volgrid_batches_refused_total{namespace="demo", job="volgrid", instance="a", cause="overloaded"}'
        values: 0x7 50x2
    alert_rule_test:
      - {alertname: VolgridBatchesRefused, eval_time: 4m, exp_alerts: []}
      - alertname: VolgridBatchesRefused
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: live, job: volgrid, cause: overloaded}
            exp_annotations:
              summary: Posts keep being refused as overloaded
              description: The sender gets the details in each reply.

  - name: a ready cluster has no index, though another namespace has one
    interval: 1m
    input_series:
      - series: 'volgrid_ready{namespace="live", job="volgrid", instance="a"}'
        values: 1x10
      - series: 'volgrid_ready{namespace="demo", job="volgrid", instance="a"}'
        values: 1x10
      - series: 'volgrid_index_age_seconds{namespace="demo", job="volgrid", instance="a", index="btc-vxbt-30d"}'
        values: 1x10
    alert_rule_test:
      - {alertname: VolgridNoIndexPublished, eval_time: 4m, exp_alerts: []}
      - alertname: VolgridNoIndexPublished
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, namespace: live, job: volgrid}
            exp_annotations:
              summary: The cluster is ready, but publishes no index
              description: No market has closed a cut. Check that the nodes have a feed, or that ticks are being posted.
