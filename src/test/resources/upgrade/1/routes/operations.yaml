# What keeps watch over the service.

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
