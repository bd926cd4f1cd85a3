#!/bin/sh
# Writes rules.yaml from the alert rules, since Kustomize cannot wrap a plain file in a resource. A test compares them.
set -eu
cd "$(dirname "$0")"
{
  cat <<HEADER
# Written by update-rules.sh. Edit ops/monitoring/alerts.yml instead.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: volgrid
spec:
HEADER
  sed -e '/^#/d' -e 's/^./  &/' ../../../ops/monitoring/alerts.yml
} >rules.yaml
