# OBX-8 (HL7 table 0078) to Observation.interpretation.
system: http://terminology.hl7.org/CodeSystem/v3-ObservationInterpretation
values:
  N: {display: Normal}
  A: {display: Abnormal}
  AA: {display: Critical abnormal}
  H: {display: High}
  HH: {display: Critical high}
  HU: {display: Significantly high}
  L: {display: Low}
  LL: {display: Critical low}
  LU: {display: Significantly low}
  "<": {display: Off scale low}
  ">": {display: Off scale high}
  S: {display: Susceptible}
  R: {display: Resistant}
  I: {display: Intermediate}
  U: {display: Significant change up}
  D: {display: Significant change down}
  B: {display: Better}
  W: {display: Worse}
  POS: {display: Positive}
  NEG: {display: Negative}
  IND: {display: Indeterminate}
  DET: {display: Detected}
  ND: {display: Not detected}
