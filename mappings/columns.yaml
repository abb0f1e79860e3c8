# The headers that a table's columns are known by. Case, spaces and punctuation do not count, nor does a leading
# "patient", "pt" or "client", a trailing "number" or "no", or a hint such as "(dd/mm/yyyy)".
# A header under `otherwise` is used only when the table has none of the plainer ones.
# A source file can name its own headers: see docs/formats.md.
record-number:
  headers: [MRN, UR, URN, UMRN, HRN, medical record, unit record, hospital number, hospital UR, hospital MRN, MR]
  otherwise: [patient id, patient number, patient no, patient identifier, client id, client number, pat id, pt id,
    record number, record no, chart number, PAS id]
authority: {headers: [authority, assigning authority, issuing authority, MRN authority, UR authority, ID authority]}
alias-of: {headers: [alias of, alias of UR, alias of MRN, alias for]}
merged-into: {headers: [merged into, merged to, merged into UR, merged to UR, merged into MRN, merged to MRN, merged, surviving UR, surviving MRN]}
ihi: {headers: [IHI, individual healthcare identifier, individual health identifier]}
medicare: {headers: [medicare, medicare card]}
medicare-irn: {headers: [IRN, medicare IRN, medicare ref, medicare reference, medicare line, individual reference]}
dva: {headers: [DVA, DVA file, DVA card]}
# Any number of pairs. A number in such a header, as in "ID 2 type", says which two belong together.
identifier: {headers: [identifier, identifier value, ID, ID value, other ID, other identifier, external ID]}
identifier-type: {headers: [identifier type, identifier type code, ID type, ID type code, other ID type, other identifier type, external ID type]}

title: {headers: [title, name1 prefix, prefix, name prefix, name title, salutation]}
family-name: {headers: [surname, family name, last name, legal surname, lname, name1 family], otherwise: [last, family]}
given-names:
  headers: [given name, given names, first name, first names, first given name, forename, forenames, christian name,
    legal first name, given name 1, fname, name1 given1]
  otherwise: [first, given]
middle-names:
  headers: [middle name, middle names, second name, second given name, other given names, given name 2, name1 given2]
  otherwise: [middle]
suffix: {headers: [suffix, name suffix]}
full-name: {headers: [full name, patient name, client name], otherwise: [name]}
preferred-name:
  headers: [preferred name, preferred first name, preferred given name, name to use, chosen name, affirmed name]
  otherwise: [known as, nickname, goes by]
preferred-family-name: {headers: [preferred surname, preferred last name, preferred family name]}
maiden-name: {headers: [maiden name, maiden surname, maiden]}
name-use: {headers: [name type, name use, name1 use]}
other-name: {headers: [alias, alias name, also known as, AKA, name2 text]}
other-name-use: {headers: [alias type, name2 use]}

birth-date: {headers: [DOB, date of birth, birth date, birth dt, date birth], otherwise: [born, birthday]}
death-date: {headers: [date of death, death date, deceased date, date deceased], otherwise: [DOD]}
deceased: {headers: [deceased, deceased flag, deceased indicator, death indicator, is deceased]}
indigenous-status:
  headers: [indigenous status, ATSI status, aboriginal status, aboriginality]
  otherwise: [ATSI, indigenous status code]

# Both are the administrative sex. In a table that has both, gender is kept as a further recorded value.
sex: {headers: [sex, administrative sex, admin sex], otherwise: [sex code, sex cd, sex description, sex/gender]}
gender: {headers: [gender, administrative gender], otherwise: [gender code, gender cd, gender description]}
sex-at-birth:
  headers: [sex at birth, sex assigned at birth, assigned sex at birth, sex recorded at birth, birth sex, assigned sex,
    biological sex at birth, sex presumed at birth, presumed sex at birth, birth assigned sex, natal sex, SAAB, SAB]
  otherwise: [sex at birth code, birth sex code]
gender-identity:
  headers: [gender identity, current gender identity, identified gender, affirmed gender]
  otherwise: [gender identity code, individual genderIdentity value code]
gender-identity-text:
  headers: [gender identity text, gender identity other, gender identity self described, individual genderIdentity value text]
pronouns: {headers: [pronouns, pronoun, preferred pronouns, preferred pronoun, personal pronouns], otherwise: [pronouns code, individual pronouns value code]}
pronouns-text: {headers: [pronouns text, pronouns other, pronouns self described, individual pronouns value text]}
clinical-sex: {headers: [sex parameter for clinical use, sex for clinical use, clinical sex, SPCU, SFCU]}
recorded-sex-or-gender: {headers: [recorded sex or gender, legal sex], otherwise: [legal gender, individual recordedSexOrGender value code]}
recorded-type: {headers: [recorded sex or gender type, individual recordedSexOrGender type code]}

address:
  headers: [address, address 1, address line 1, address line, addr 1, street address, street address 1, street 1,
    residential address, home address, address1 line1]
address-line-2: {headers: [address 2, address line 2, addr 2, street address 2, street 2, address1 line2]}
address-line: {headers: [address, address line, addr, addr line, street address, street]}  # with any further number
street-number: {headers: [street number, street no, house number, house no]}
street-name: {headers: [street, street name]}
street-type: {headers: [street type, short street type]}
suburb: {headers: [suburb, suburb/town, town/suburb, city/suburb, locality], otherwise: [city, town, address1 city]}
state: {headers: [state, state/territory], otherwise: [state code, address1 state]}
postcode: {headers: [postcode, postal code, pcode, zip, zip code], otherwise: [address1 postalCode]}
country: {headers: [country], otherwise: [country code, address1 country]}

mobile: {headers: [mobile, mobile phone, phone mobile, mobile ph, mob, cell, cell phone]}
home-phone: {headers: [home phone, phone home, home ph, home telephone, landline]}
work-phone: {headers: [work phone, phone work, work ph, business phone, work telephone]}
phone: {headers: [phone, telephone, tel, ph], otherwise: [contact number, contact no]}
email: {headers: [email, email address]}
# Any number of pairs, as for identifiers.
contact: {headers: [contact, contact value, telecom, telecom value]}
contact-type: {headers: [contact type, telecom type, telecom system, telecom use]}
