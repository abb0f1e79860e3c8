# OBR-24 (HL7 table 0074) to the category of a report's results. An empty OBR-24 is laboratory.
system: http://terminology.hl7.org/CodeSystem/observation-category
values:
  laboratory:
    display: Laboratory
    sent-as: [LAB, BG, BLB, CG, CH, CP, GE, HM, IMM, MB, MCB, MYC, OSL, PAT, SP, SR, TX, URN, VR]
  imaging:
    display: Imaging
    sent-as: [IMG, CT, CUS, NMR, NMS, OUS, RAD, RUS, RX, VUS, XRC]
  procedure:
    display: Procedure
    sent-as: [AU, CTH, EC, EN, ICU, PF]
  therapy:
    display: Therapy
    sent-as: [OT, PT, RC, RT]
  exam:
    display: Exam
    sent-as: [NRS, PHY, OTH]
