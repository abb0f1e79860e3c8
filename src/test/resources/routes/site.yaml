# What a site might add, for RoutesIT.
- errorHandler:
    noErrorHandler: {}

- route:
    id: drop
    from:
      uri: file:{{bowerbird.data.dir}}/drop
      steps:
        - setHeader:
            name: facility
            hl7terser: /MSH-4
        - to: direct:hl7

- route:
    id: unsteady
    from:
      uri: netty:tcp://127.0.0.1:{{site.port}}
      parameters:
        serverInitializerFactory: "#mllp"
      steps:
        - to: mock:unsteady
        - filter:
            simple: "${body.asText} contains 'Visitor'"
            steps:
              - setHeader:
                  name: class
                  hl7terser: /PV1-2
        - to: direct:hl7

- route:
    id: hl7-transform
    from:
      uri: direct:hl7-transform
      steps:
        - choice:
            when:
              - simple: "${body} contains 'Broken'"
                steps:
                  - throwException:
                      exceptionType: java.lang.IllegalStateException
                      message: broken
              - simple: "${body} contains 'Unwanted'"
                steps:
                  - setBody:
                      constant: ""
              - simple: "${body} startsWith 'LOG '"
                steps:
                  - setBody:
                      simple: ${body.substring(4)}
              - simple: "${body} contains 'Typed'"
                steps:
                  - setHeader:
                      name: given
                      hl7terser: /PID-5-2
                  - unmarshal:
                      hl7: {}
                  - bean:
                      ref: terser
                      method: set(${body}, '/PID-5-1', ${header.given})
                  - marshal:
                      hl7: {}
