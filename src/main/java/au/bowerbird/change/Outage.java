package au.bowerbird.change;

/** Marks a failure of something that a record needs, such as the journal or the FHIR server, as against a fault in us. */
@Internal
public interface Outage {}
