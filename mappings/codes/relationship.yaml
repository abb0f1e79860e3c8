# NK1-3 (HL7 table 0063) to RelatedPerson.relationship.
system: http://terminology.hl7.org/CodeSystem/v3-RoleCode
values:
  spouse: {code: SPS, display: spouse, sent-as: [SPO]}
  partner: {code: DOMPART, display: domestic partner, sent-as: [DOM, de facto]}
  husband: {code: HUSB, display: husband}
  wife: {code: WIFE, display: wife}
  parent: {code: PRN, display: parent, sent-as: [PAR]}
  mother: {code: MTH, display: mother}
  father: {code: FTH, display: father}
  child: {code: CHILD, display: child, sent-as: [CHD]}
  natural-child: {code: NCHILD, display: natural child, sent-as: [NCH]}
  stepchild: {code: STPCHLD, display: step child, sent-as: [SCH]}
  foster-child: {code: CHLDFOST, display: foster child, sent-as: [FCH]}
  sibling: {code: SIB, display: sibling}
  brother: {code: BRO, display: brother}
  sister: {code: SIS, display: sister}
  grandparent: {code: GRPRN, display: grandparent, sent-as: [GRP]}
  grandchild: {code: GRNDCHILD, display: grandchild, sent-as: [GCH]}
  extended-family: {code: EXT, display: extended family member, sent-as: [EXF]}
  friend: {code: FRND, display: unrelated friend, sent-as: [FND]}
  guardian: {code: GUARD, display: guardian, sent-as: [GRD]}
  self: {code: ONESELF, display: self, sent-as: [SEL]}
  emergency-contact: {system: "http://terminology.hl7.org/CodeSystem/v2-0131", code: C, display: Emergency Contact, sent-as: [EMC]}
codes: {CGV: as-sent, EMR: as-sent, OTH: as-sent, UNK: as-sent}
