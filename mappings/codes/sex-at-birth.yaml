# To the national Biological Sex value set. X, I, A, O, N and 3 are absent on purpose: they mean
# different things at different sites, so each source maps its own.
system: http://snomed.info/sct
values:
  female:
    code: 248152002
    display: Female
    sent-as: [F, 2, LA3-6, assigned female at birth, AFAB]
  male:
    code: 248153007
    display: Male
    sent-as: [M, 1, LA2-8, assigned male at birth, AMAB]
  intersex:
    code: 32570691000036108
    display: Intersex
  indeterminate:
    code: 32570681000036106
    display: Indeterminate sex
  unknown:
    system: &absent http://terminology.hl7.org/CodeSystem/data-absent-reason
    display: Unknown
    sent-as: [U, 9, UNK, NI, NAV, NAVU, NP, NSP, MSK, 394743007,
      LA4489-6, 261665006, not known, not stated, not specified, not recorded,
      not stated/inadequately described, not stated or inadequately described]
  asked-unknown:
    system: *absent
    display: Asked But Unknown
    sent-as: [ASKU, LA20384-6, asked but not known]
  asked-declined:
    system: *absent
    display: Asked But Declined
    sent-as: [declined, refused, patient declined, declined to answer, prefer not to answer, prefer not to say,
      choose not to disclose, 443390004]
  not-asked:
    system: *absent
    display: Not Asked
    sent-as: [NASK, 1631000175102, not collected]
code-sets:
  abs-2016: {3: as-sent, X: as-sent}
  abs-2020: {3: as-sent, X: as-sent}
  meteor-287316: {3: as-sent}
