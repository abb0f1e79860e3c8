# GSR-5: which kind of sex or gender a document records.
system: http://loinc.org
values:
  sex-at-birth:
    system: http://snomed.info/sct
    code: 1515311000168102
    display: Biological sex at birth
    sent-as: [76689-9, sex assigned at birth, birth sex]
  sex: {code: 46098-0, display: Sex}
  gender: {code: LP61312-2, display: Gender}
  sex-gender: {system: "http://terminology.hl7.org.au/CodeSystem/rsg-type", display: Sex/Gender}
