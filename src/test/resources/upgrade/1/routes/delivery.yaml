# How journalled records go out, and when they are purged.

# A failure may quote a patient, so Camel must not log it. Delivery retries by itself, from the journal.
- errorHandler:
    noErrorHandler: {}

# Each call delivers one batch, or waits a moment for one.
- route:
    id: delivery
    from:
      uri: timer:delivery
      parameters:
        period: 1
        includeMetadata: false
      steps:
        - bean:
            ref: delivery
            method: deliverNext

# The body is a transaction Bundle as JSON, and becomes the server's answer.
- route:
    id: fhir-transaction
    from:
      uri: direct:fhir-transaction
      steps:
        - to:
            uri: fhir:transaction/withBundle
            parameters:
              inBody: stringBundle
              client: "#fhirClient"
              lazyStartProducer: true

# Purges at the start and then hourly, or more often when bowerbird.retention is short.
- route:
    id: retention
    from:
      uri: timer:retention
      parameters:
        period: 5s
      steps:
        - bean:
            ref: retention
            method: purgeIfDue
