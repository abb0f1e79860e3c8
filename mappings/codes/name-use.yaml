# XPN-7 (HL7 table 0200) to HumanName.use. Gender Harmony sends the name to use as N.
system: http://hl7.org/fhir/name-use
values:
  usual: {sent-as: [D, N, preferred]}
  official: {sent-as: [L, R, legal, primary, current, registered]}
  nickname:
  maiden: {sent-as: [M]}
  temp: {sent-as: [NAV, NB]}
  anonymous: {sent-as: [MSK, S]}
  old: {sent-as: [NOUSE, BAD, previous, former]}
# FHIR has no use for these, so the name goes without one.
codes: {A: as-sent, B: as-sent, C: as-sent, F: as-sent, I: as-sent, K: as-sent, P: as-sent, REL: as-sent, T: as-sent, U: as-sent, alias: as-sent, AKA: as-sent, other: as-sent}
