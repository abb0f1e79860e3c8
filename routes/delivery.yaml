# How journalled records go out. Each exchange carries a batch of whole patients, on one of several workers.
# You may add steps of your own. If one of these is missing, delivery waits and says so.

# A step that fails ends its batch, and the records stay in the journal. `blame` probes the server to tell an outage,
# which everyone waits out, from a record's fault, for which only that record's patient waits.
- onException:
    exception:
      - java.lang.Throwable
    handled:
      constant: true
    steps:
      - bean: blame

- route:
    id: delivery
    from:
      # Take: one more worker than this is kept for live messages.
      uri: journal:pending
      parameters:
        workers: "{{bowerbird.fhir.workers}}"
      steps:
        # Each record, to what it says.
        - bean: map
        # Any practitioner, organisation or place that is new to the server. All patients share these, so they go first.
        - bean: introduce
        # What the server and the ledger hold of those patients, by direct:fhir-search.
        - bean: fetch
        # Each record in turn. A resource is checked against its profiles as it is merged, so that one part can be left out.
        - bean: merge
        # What changed becomes a transaction, with a Provenance for each record, checked likewise.
        - bean: validate
        # No earlier try has committed after all, and nothing has come before these records.
        - bean: confirm
        # By direct:fhir-transaction.
        - bean: write
        # Delivered or held, in one commit with the ledger.
        - bean: settle
