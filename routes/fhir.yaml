# Every request to the FHIR server.

# A failure may quote a patient, so Camel must not log it. Delivery retries by itself, from the journal.
- errorHandler:
    noErrorHandler: {}

# The body is the URL of a search, or of its next page, and becomes that page.
- route:
    id: fhir-search
    from:
      uri: direct:fhir-search
      steps:
        - to:
            uri: fhir:search/searchByUrl
            parameters:
              inBody: url
              client: "#fhirClient"
              lazyStartProducer: true

# The body is the URL of one version of a resource, and becomes that version.
- route:
    id: fhir-read
    from:
      uri: direct:fhir-read
      steps:
        - to:
            uri: fhir:read/resourceByUrl
            parameters:
              inBody: url
              client: "#fhirClient"
              lazyStartProducer: true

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
