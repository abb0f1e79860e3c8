# PV1-2 (HL7 table 0004) to Encounter.class. N means that there is no visit.
system: http://terminology.hl7.org/CodeSystem/v3-ActCode
values:
  emergency: {code: EMER, display: emergency, sent-as: [E]}
  inpatient: {code: IMP, display: inpatient encounter, sent-as: [I]}
  outpatient: {code: AMB, display: ambulatory, sent-as: [O]}
  pre-admission: {code: PRENC, display: pre-admission, sent-as: [P]}
  short-stay: {code: SS, display: short stay}
  home: {code: HH, display: home health}
  virtual: {code: VR, display: virtual}
  recurring: {system: &v2 "http://terminology.hl7.org/CodeSystem/v2-0004", code: R}
  obstetrics: {system: *v2, code: B}
  commercial: {system: *v2, code: C}
  unknown: {system: *v2, code: U}
