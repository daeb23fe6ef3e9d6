global:
  scrape_interval: 5s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: streamwise
    authorization:
      credentials: trial
    static_configs:
      - targets: ["streamwise:8080"]
