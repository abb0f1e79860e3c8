# Local spellings of OBX-6, and their UCUM codes. Case counts here. A unit that is already UCUM needs no line.
system: http://unitsofmeasure.org
values:
  mmol/L:
  umol/L: {sent-as: [µmol/L]}
  nmol/L:
  pmol/L:
  mmol/mol:
  g/L:
  g/dL:
  mg/L:
  mg/dL:
  ug/L: {sent-as: [µg/L, mcg/L]}
  ng/L:
  ng/mL:
  U/L:
  "[IU]/L": {sent-as: [IU/L]}
  m[IU]/L: {sent-as: [mIU/L]}
  10*9/L: {sent-as: [x10^9/L, x10*9/L, 10^9/L]}
  10*12/L: {sent-as: [x10^12/L, x10*12/L, 10^12/L]}
  L/L:
  fL:
  pg:
  "%":
  s: {sent-as: [sec, seconds]}
  mm/h: {sent-as: [mm/hr]}
  mm[Hg]: {sent-as: [mmHg]}
  /min: {sent-as: [bpm, beats/min, breaths/min]}
  "mL/min/{1.73_m2}": {sent-as: [mL/min/1.73m2, mL/min/1.73m^2]}
  10*6/L: {sent-as: [x10^6/L, x10*6/L, 10^6/L]}
  10*3/uL: {sent-as: [k/uL, K/uL]}
  10*6/uL: {sent-as: [M/uL]}
  kg:
  cm:
  kg/m2:
  Cel: {sent-as: [°C]}
