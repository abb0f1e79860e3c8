# OBX-6 to UCUM. Case counts here. Any other unit stays as the text that was sent.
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
  /min: {sent-as: [bpm]}
  kg:
  cm:
  kg/m2:
  Cel: {sent-as: [°C]}
