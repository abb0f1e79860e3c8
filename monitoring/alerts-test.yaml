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

  - name: refusals alert by their share of a source's records
    interval: 1m
    input_series:
      - {series: 'bowerbird_records_total{source="pas", outcome="accepted"}', values: 0+100x20}
      - {series: 'bowerbird_records_total{source="pas", outcome="refused"}', values: 0+2x20}
      - {series: 'bowerbird_records_total{source="lab", outcome="accepted"}', values: 0+5x20}
      - {series: 'bowerbird_records_total{source="lab", outcome="refused"}', values: 0+2x20}
    alert_rule_test:
      - alertname: BowerbirdRefusingRecords
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, source: lab}
            exp_annotations: {summary: Over a tenth of the records from lab are refused.}
