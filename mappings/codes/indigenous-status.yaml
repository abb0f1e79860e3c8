# PID-10, which in Australia is Indigenous status.
system: https://healthterminologies.gov.au/fhir/CodeSystem/australian-indigenous-status-1
values:
  aboriginal: {code: 1, display: Aboriginal but not Torres Strait Islander origin}
  torres-strait-islander: {code: 2, display: Torres Strait Islander but not Aboriginal origin}
  both:
    code: 3
    display: Both Aboriginal and Torres Strait Islander origin
    sent-as: [Aboriginal and Torres Strait Islander]
  neither: {code: 4, display: Neither Aboriginal nor Torres Strait Islander origin, sent-as: [non-Indigenous]}
  not-stated: {code: 9, display: Not stated/inadequately described}
