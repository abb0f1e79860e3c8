# The patient administration system of the hospital in samples/. Copy this file to describe your own.
match:
  application: PAS
  facility: WATTLE
pid8: sex-at-birth
