apiVersion: 1
providers:
  - name: streamwise
    type: file
    options:
      path: /var/lib/grafana/dashboards
