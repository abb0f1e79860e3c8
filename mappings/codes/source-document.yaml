# GSR-6: the document that records a sex or gender.
system: http://terminology.hl7.org.au/CodeSystem/rsg-source-document-type
values:
  birth-certificate: {system: "http://loinc.org", code: 71230-7, display: Birth certificate}
  driver-licence: {system: "http://loinc.org", code: 53245-7, display: Driver license, sent-as: [drivers licence, drivers license]}
  passport: {display: Passport}
  citizenship-certificate: {display: Citizenship Certificate}
  birth-notification: {display: Birth Notification}
