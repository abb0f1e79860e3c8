# To the Australian Pronouns value set. Any others, such as she/they, stay in the person's own words.
system: http://loinc.org
values:
  he:
    code: LA29518-0
    display: he/him/his/his/himself
    sent-as: [he/him, he/him/his, he him]
  she:
    code: LA29519-8
    display: she/her/her/hers/herself
    sent-as: [she/her, she/her/hers, she her]
  they:
    code: LA29520-6
    display: they/them/their/theirs/themselves
    sent-as: [they/them, they/them/their, they/them/theirs, they them]
  unknown:
    system: &absent http://terminology.hl7.org/CodeSystem/data-absent-reason
    display: Unknown
    sent-as: [U, 9, UNK, NI, NAV, NAVU, NP, NSP, MSK, 394743007,
      LA4489-6, 261665006, not known, not stated, not specified, not recorded, N/A,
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
