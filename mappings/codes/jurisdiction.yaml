# GSR-7: who issued the document. Other countries are read from their ISO 3166 codes.
system: https://healthterminologies.gov.au/fhir/CodeSystem/australian-states-territories-1
values:
  AU: {system: "urn:iso:std:iso:3166", display: Australia, sent-as: [AUS]}
  ACT: {sent-as: [AU-ACT, Australian Capital Territory]}
  NSW: {sent-as: [AU-NSW, New South Wales]}
  NT: {sent-as: [AU-NT, Northern Territory]}
  QLD: {sent-as: [AU-QLD, Queensland]}
  SA: {sent-as: [AU-SA, South Australia]}
  TAS: {sent-as: [AU-TAS, Tasmania]}
  VIC: {sent-as: [AU-VIC, Victoria]}
  WA: {sent-as: [AU-WA, Western Australia]}
