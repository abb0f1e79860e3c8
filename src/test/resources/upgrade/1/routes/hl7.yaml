# How HL7 messages come in. Edit it and restart: no rebuild is needed.
#
# Whatever a route does, its message is journalled before it is acknowledged. One that never reaches `accept`
# is journalled as ignored. One whose route fails is refused.

# A route's failure may quote a message, so Camel must not log it. Bowerbird logs it without its text.
- errorHandler:
    noErrorHandler: {}

- route:
    id: mllp
    from:
      uri: netty:tcp://{{bowerbird.mllp.host}}:{{bowerbird.mllp.port}}
      parameters:
        serverInitializerFactory: "#mllp"
      steps:
        - to: direct:hl7

# Every listener ends here, and so does POST /api/hl7.
- route:
    id: hl7
    from:
      uri: direct:hl7
      steps:
        - bean:
            ref: intake
            method: accept

# An example: a second listener, which leaves out one facility's messages.
#- route:
#    id: mllp-laboratory
#    from:
#      uri: netty:tcp://{{bowerbird.mllp.host}}:2576
#      parameters:
#        serverInitializerFactory: "#mllp"
#      steps:
#        - setHeader:
#            name: facility
#            hl7terser: /MSH-4
#        - filter:
#            simple: "${header.facility} != 'VETLAB'"
#            steps:
#              - to: direct:hl7
