package au.bowerbird.change;

/** What a record says of one patient. */
public record PatientChange(Identity identity, Event event, Person person, Demographics demographics, Care care) {}
