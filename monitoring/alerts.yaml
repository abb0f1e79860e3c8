# Prometheus alert rules. docs/operations.md says what each means and what to do.
# They take the scrape job's name to be bowerbird.
groups:
  - name: bowerbird
    rules:
      - alert: BowerbirdDown
        expr: up{job="bowerbird"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Bowerbird does not answer.
      - alert: BowerbirdJournalFailing
        expr: bowerbird_problem{kind="journal-failing"} == 1
        labels: {severity: critical}
        annotations:
          summary: Records are refused, because the journal cannot be written.
      - alert: BowerbirdDiskLow
        expr: bowerbird_problem{kind="disk-low"} == 1
        labels: {severity: critical}
        annotations:
          summary: Records are refused, because the disk is nearly full.
      - alert: BowerbirdDeliveryFailing
        expr: bowerbird_problem{kind="delivery-failing"} == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Records cannot be delivered to the FHIR server.
      - alert: BowerbirdBacklogOld
        expr: bowerbird_problem{kind="backlog-old"} == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: A pending record has waited longer than bowerbird.alerts.backlog-age.
      - alert: BowerbirdSourceSilent
        expr: bowerbird_problem{kind="source-silent"} == 1
        labels: {severity: warning}
        annotations:
          summary: The source {{ $labels.subject }} has gone quiet.
      - alert: BowerbirdFileLate
        expr: bowerbird_problem{kind="file-late"} == 1
        labels: {severity: warning}
        annotations:
          summary: A file from {{ $labels.subject }} is late.
      - alert: BowerbirdFileRejected
        expr: bowerbird_problem{kind="file-rejected"} == 1
        labels: {severity: warning}
        annotations:
          summary: A whole file from {{ $labels.subject }} was rejected.
      - alert: BowerbirdRefusingRecords
        expr: bowerbird_problem{kind="records-refused"} == 1
        labels: {severity: warning, source: "{{ $labels.subject }}"}
        annotations:
          summary: Records from {{ $labels.subject }} are being refused.
      - alert: BowerbirdNodeDown
        expr: bowerbird_problem{kind="node-down"} == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: The node {{ $labels.subject }} has stopped using the journal.
      - alert: BowerbirdNodeFailing
        expr: bowerbird_problem{kind="node-failing"} == 1
        for: 30m
        labels: {severity: info}
        annotations:
          summary: The node {{ $labels.subject }} has a problem of its own.
      - alert: BowerbirdFilesStuck
        expr: bowerbird_problem{kind="files-stuck"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Files from {{ $labels.subject }} cannot be taken.
      - alert: BowerbirdRouteFailing
        expr: bowerbird_problem{kind="route-failing"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The route {{ $labels.subject }} cannot read its source.
      - alert: BowerbirdMappingsRefused
        expr: bowerbird_problem{kind="mappings-refused"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: An edit to the mappings was refused. A restart would fail.
      - alert: BowerbirdValidatorsDisagree
        expr: bowerbird_problem{kind="validators-disagree"} == 1
        labels: {severity: warning}
        annotations:
          summary: The HL7 validator refused a resource that the fast path passed.
      - alert: BowerbirdDeliveryPaused
        expr: bowerbird_problem{kind="delivery-paused"} == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: Delivery has been paused for half an hour.
      - alert: BowerbirdRoutePaused
        expr: bowerbird_problem{kind="route-paused"} == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: The route {{ $labels.subject }} has been paused for half an hour.
      - alert: BowerbirdRecordsHeld
        expr: bowerbird_problem{kind="records-held"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Held records wait to be replayed or discarded.
      - alert: BowerbirdConflictsOpen
        expr: bowerbird_problem{kind="conflicts-open"} == 1
        for: 1d
        labels: {severity: info}
        annotations:
          summary: Conflicts wait for a decision.
      - alert: BowerbirdQueueGrowing
        expr: bowerbird_queue_depth > 1000 and deriv(bowerbird_queue_depth[10m]) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Records arrive faster than they are delivered.
      - alert: BowerbirdSlowAcks
        expr: histogram_quantile(0.99, rate(bowerbird_ack_latency_seconds_bucket[5m])) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: One ACK in a hundred takes over a second.
