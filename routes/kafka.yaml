# HL7 messages from a Kafka topic, one to a record. It is off until bowerbird.kafka.brokers is set.
- route:
    id: kafka
    precondition: "'{{bowerbird.kafka.brokers:}}' != ''"
    # While the journal cannot commit, the same message is tried again, and none behind it is read.
    errorHandler:
      defaultErrorHandler:
        redeliveryPolicy:
          maximumRedeliveries: -1
          redeliveryDelay: 1000
          allowRedeliveryWhileStopping: false
          logRetryAttempted: false
          logExhausted: false
    from:
      uri: kafka:{{bowerbird.kafka.topic}}
      parameters:
        brokers: "{{bowerbird.kafka.brokers:}}"
        groupId: "{{bowerbird.kafka.group}}"
        autoOffsetReset: earliest
        valueDeserializer: org.apache.kafka.common.serialization.ByteArrayDeserializer
        autoCommitEnable: false
        allowManualCommit: true
        kafkaManualCommitFactory: "#class:org.apache.camel.component.kafka.consumer.DefaultKafkaManualCommitFactory"
        breakOnFirstError: true
      steps:
        - to: direct:hl7
        # Only now. If this fails, the message comes again, and the journal knows it for a resend.
        - doTry:
            steps:
              - script:
                  simple: ${header.CamelKafkaManualCommit.commit()}
              - doCatch:
                  exception:
                    - org.apache.kafka.common.KafkaException
                  steps:
                    - stop: {}
