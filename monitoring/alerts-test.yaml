# promtool test rules monitoring/alerts-test.yaml
rule_files: [alerts.yaml]
tests:
  - name: a silent source is named, and only while it is silent
    interval: 1m
    input_series:
      - series: bowerbird_problem{kind="source-silent", subject="pas"}
        values: 0 1 1 0
    alert_rule_test:
      - alertname: BowerbirdSourceSilent
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: warning, kind: source-silent, subject: pas}
            exp_annotations: {summary: The source pas has gone quiet.}
      - {alertname: BowerbirdSourceSilent, eval_time: 3m}

  - name: a long queue alerts while it grows, and not while it drains
    interval: 1m
    input_series:
      - series: bowerbird_queue_depth
        values: 0+200x40 8000-100x40
    alert_rule_test:
      - alertname: BowerbirdQueueGrowing
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: Records arrive faster than they are delivered.}
      - {alertname: BowerbirdQueueGrowing, eval_time: 60m}

  - name: refusals alert under their source's name
    interval: 1m
    input_series:
      - {series: 'bowerbird_problem{kind="records-refused", subject=""}', values: 0x20}
      - {series: 'bowerbird_problem{kind="records-refused", subject="lab"}', values: 1x20}
    alert_rule_test:
      - alertname: BowerbirdRefusingRecords
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, kind: records-refused, subject: lab, source: lab}
            exp_annotations: {summary: Records from lab are being refused.}
