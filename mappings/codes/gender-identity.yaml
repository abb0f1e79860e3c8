# To the national Gender Identity Response value set. Any other term stays in the person's own words.
# 3 and X are "other" in the ABS standard of 2016 and "non-binary" in that of 2020, so a source names its code set.
system: http://snomed.info/sct
values:
  man:
    code: 446151000124109
    display: Identifies as male gender
    sent-as: [M, 1, male, boy, man or male, "man, boy or male", identifies as male, male gender identity, LA22878-5]
  woman:
    code: 446141000124107
    display: Identifies as female gender
    sent-as: [F, 2, female, girl, woman or female, "woman, girl or female", identifies as female,
      female gender identity, LA22879-3]
  non-binary:
    code: 33791000087105
    display: Identifies as nonbinary gender
    sent-as: [NB, identifies as non-binary, non-binary gender identity]
  # The value set has no asked-unknown.
  unknown:
    system: &absent http://terminology.hl7.org/CodeSystem/data-absent-reason
    display: Unknown
    sent-as: [U, 9, UNK, NI, NAV, NAVU, NP, NSP, MSK, 394743007,
      ASKU, asked-unknown, asked but unknown, LA20384-6, LA4489-6, 261665006,
      not known, not stated, not specified, not recorded, N/A, not stated/inadequately described,
      not stated or inadequately described]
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
  abs-2020: {3: non-binary, X: non-binary, 4: as-sent, T: as-sent, 5: asked-declined, Z: asked-declined}
