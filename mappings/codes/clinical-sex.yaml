# Sex parameter for clinical use. FHIR allows these four values and no other.
system: http://terminology.hl7.org/CodeSystem/sex-parameter-for-clinical-use
values:
  female-typical:
    display: Apply female-typical setting or reference range
    sent-as: [F, female, 248152002]
  male-typical:
    display: Apply male-typical setting or reference range
    sent-as: [M, male, 248153007]
  specified:
    display: Apply specified setting or reference range
  unknown:
    system: http://terminology.hl7.org/CodeSystem/data-absent-reason
    display: Unknown
    sent-as: [U, UNK, ASKU, NASK, NI, NAV, MSK, asked-unknown, asked-declined, not-asked, not known, not stated, declined]
