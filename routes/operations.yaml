# Housekeeping: the timers that keep watch over the service, and tidy up after it.

- errorHandler:
    noErrorHandler: {}

# Reloads mappings/ once an edit has stayed the same for one period.
- route:
    id: mapping-reload
    from:
      uri: timer:mapping-reload
      parameters:
        period: 1s
      steps:
        - bean:
            ref: mappingWatch
            method: reloadIfSettled

# Looks for problems, for the metrics, the console's plots and the webhook.
- route:
    id: monitor
    from:
      uri: timer:monitor
      parameters:
        period: 2s
      steps:
        - bean:
            ref: monitor
            method: refresh
        - bean:
            ref: meters
            method: follow
        - bean:
            ref: webhook
            method: tell

# Follows the source files as they are reloaded: their SFTP routes, inbox folders and deadlines.
- route:
    id: file-sources
    from:
      uri: timer:file-sources
      parameters:
        period: 5s
      steps:
        - bean:
            ref: sftpRoutes
            method: follow
        - bean:
            ref: inbox
            method: makeFolders
        - bean:
            ref: fileWatch
            method: noteNewSources

- route:
    id: archive-retention
    from:
      uri: timer:archive-retention
      parameters:
        delay: 1m
        period: 1h
      steps:
        - bean:
            ref: files
            method: purgeArchive

# Purges at the start and then hourly, or more often when bowerbird.retention is short.
- route:
    id: retention
    from:
      uri: timer:retention
      parameters:
        period: 5s
      steps:
        - bean:
            ref: retention
            method: purgeIfDue
