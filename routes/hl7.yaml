# How HL7 messages come in. Edit it and restart: no rebuild is needed.
#
# Whatever a route does, its message is journalled before it is acknowledged. One that never reaches `admit`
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

# Every listener ends here, and so does POST /api/hl7. Any other consumer may send it one message, as bytes or text.
- route:
    id: hl7
    from:
      uri: direct:hl7
      steps:
        # By direct:hl7-transform, if you define that.
        - to: bean:intake?method=transform
        # Accepted, ignored or refused.
        - to: bean:intake?method=admit
        # It returns once the message is on disk.
        - to: bean:intake?method=journal

# An example: rewrite one sender's messages, by whatever way they come. The journal keeps the original too.
#- route:
#    id: hl7-transform
#    from:
#      uri: direct:hl7-transform
#      steps:
#        - filter:
#            simple: "${body} contains '|OLDPAS|' && ${body} contains 'PID|'"
#            steps:
#              - unmarshal:
#                  hl7: {}
#              - bean:
#                  ref: terser
#                  method: set(${body}, '/PID-3-4', 'GUM')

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
