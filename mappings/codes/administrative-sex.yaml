# PID-8, NK1-15 and plain sex columns, to Patient.gender.
system: http://hl7.org/fhir/administrative-gender
values:
  female:
    sent-as: [F, 2, woman, girl, 248152002, 446141000124107, LA3-6]
  male:
    sent-as: [M, 1, man, boy, 248153007, 446151000124109, LA2-8]
  other:
    sent-as: [X, I, A, O, N, 3, OTH, intersex, indeterminate, indeterminate sex, intersex or indeterminate, ambiguous,
      not applicable, non-binary, NB, another term, different term, 32570691000036108, 32570681000036106, 33791000087105]
  unknown:
    sent-as: [U, 9, UNK, ASKU, NASK, NAV, NI, NSP, MSK, not known, not stated, not specified, not asked, not recorded,
      not stated/inadequately described, declined, prefer not to answer, prefer not to say, asked-declined,
      asked-unknown, asked but unknown, not-asked, NAVU, NP, 261665006]
code-sets:
  abs-2020: {4: other, T: other, 5: unknown, Z: unknown}
