# How files come in. docs/files.md describes each source's own settings.
# A failure may name a file, and a file's name may be a patient's, so Camel must not log it.
- errorHandler:
    noErrorHandler: {}

# Claims each file that is ready, by moving it out of the inbox.
- route:
    id: inbox
    from:
      uri: file:{{bowerbird.data.dir}}/inbox
      parameters:
        recursive: true
        maxDepth: 2
        filter: "#inbox"
        sortBy: file:modified;file:name
        noop: true
        idempotent: false
        delay: 1000
      steps:
        - bean:
            ref: inbox
            method: claim

# Reads claimed files into the journal, and moves each to the archive with its report.
- route:
    id: files
    from:
      uri: timer:files
      parameters:
        period: 500
      steps:
        - bean:
            ref: files
            method: readClaimed

# Each source with an SFTP folder gets a route named sftp-<source> from this template.
# Its `poll` bean says when to connect, and supplies the host key and the login.
- routeTemplate:
    id: sftp
    parameters:
      - name: host
      - name: port
      - name: folder
      - name: delete
      - name: moveTo
        required: false
      - name: doneFile
        required: false
    from:
      uri: sftp://{{host}}:{{port}}
      parameters:
        # In the URI, an absolute folder would lose its leading slash.
        configuration.directory: "{{folder}}"
        pollStrategy: "#{{poll}}"
        filter: "#{{poll}}"
        delete: "{{delete}}"
        move: "{{?moveTo}}"
        doneFileName: "{{?doneFile}}"
        sortBy: file:modified;file:name
        strictHostKeyChecking: "yes"
        useUserKnownHostsFile: false
        preferredAuthentications: publickey,password,keyboard-interactive
        streamDownload: true
        stepwise: false
        autoCreate: false
        disconnect: true
        maximumReconnectAttempts: 0
        throwExceptionOnConnectFailed: true
        soTimeout: 60000
        delay: 1000
      steps:
        - bean:
            ref: "{{poll}}"
            method: take
