# The state of an Australian address.
system: https://healthterminologies.gov.au/fhir/CodeSystem/australian-states-territories-1
values:
  ACT: {display: Australian Capital Territory}
  NSW: {display: New South Wales}
  NT: {display: Northern Territory}
  QLD: {display: Queensland}
  SA: {display: South Australia}
  TAS: {display: Tasmania}
  VIC: {display: Victoria}
  WA: {display: Western Australia}
  OTHER: {sent-as: [OT, other territories]}
