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
  "[IU]/mL": {sent-as: [IU/mL]}
  m[IU]/mL: {sent-as: [mIU/mL]}
  k[IU]/L: {sent-as: [kIU/L]}
  meq/L: {sent-as: [mEq/L]}
  mosm/kg: {sent-as: [mOsm/kg, mOsmol/kg]}
  mmol/(24.h): {sent-as: [mmol/24h, mmol/24hr]}
  mg/(24.h): {sent-as: [mg/24h, mg/24hr]}
  g/(24.h): {sent-as: [g/24h, g/24hr]}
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
  "mL/min/{1.73_m2}": {sent-as: [mL/min/1.73m2, ml/min/1.73m2, mL/min/1.73 m2, mL/min/1.73m², mL/min/1.73m^2]}
  10*6/L: {sent-as: [x10^6/L, x10*6/L, 10^6/L]}
  10*3/uL: {sent-as: [k/uL, K/uL]}
  10*6/uL: {sent-as: [M/uL]}
  kg:
  cm:
  kg/m2:
  Cel: {sent-as: [°C]}
