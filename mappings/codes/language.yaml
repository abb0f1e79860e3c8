# PID-15, the preferred language. The numbers are those of the Australian Standard Classification of Languages.
# Any other language needs no line if it is sent by its English name, or with ISO639 as its coding system.
system: urn:ietf:bcp:47
values:
  en: {display: English, sent-as: [eng, en-AU, "1201"]}
  ar: {display: Arabic, sent-as: [ara, "4202"]}
  asf: {display: Auslan, sent-as: [Australian Sign Language, "9701"]}
  yue: {display: Cantonese, sent-as: ["7101"]}
  hr: {display: Croatian, sent-as: [hrv, "3503"]}
  prs: {display: Dari, sent-as: ["4105"]}
  fil: {display: Filipino, sent-as: ["6512"]}
  fr: {display: French, sent-as: [fra, fre, "2101"]}
  de: {display: German, sent-as: [deu, ger, "1301"]}
  el: {display: Greek, sent-as: [ell, gre, "2201"]}
  hi: {display: Hindi, sent-as: [hin, "5203"]}
  id: {display: Indonesian, sent-as: ["6504"]}
  it: {display: Italian, sent-as: [ita, "2401"]}
  ja: {display: Japanese, sent-as: [jpn, "7201"]}
  km: {display: Khmer, sent-as: [khm, "6301"]}
  ko: {display: Korean, sent-as: [kor, "7301"]}
  mk: {display: Macedonian, sent-as: [mkd, mac, "3504"]}
  cmn: {display: Mandarin, sent-as: ["7104"]}
  ne: {display: Nepali, sent-as: [nep, "5206"]}
  fa: {display: Persian, sent-as: [fas, Farsi, "4106"]}
  pl: {display: Polish, sent-as: [pol, "3602"]}
  pt: {display: Portuguese, sent-as: [por, "2302"]}
  pa: {display: Punjabi, sent-as: [pan, "5207"]}
  ru: {display: Russian, sent-as: [rus, "3402"]}
  sr: {display: Serbian, sent-as: [srp, "3505"]}
  es: {display: Spanish, sent-as: [spa, "2303"]}
  tl: {display: Tagalog, sent-as: [tgl, "6511"]}
  ta: {display: Tamil, sent-as: [tam, "5103"]}
  th: {display: Thai, sent-as: [tha, "6402"]}
  tr: {display: Turkish, sent-as: [tur, "4301"]}
  ur: {display: Urdu, sent-as: [urd, "5212"]}
  vi: {display: Vietnamese, sent-as: [vie, "6302"]}
  zh: {display: Chinese, sent-as: [zho, chi]}
