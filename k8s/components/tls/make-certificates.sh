#!/bin/sh
# Makes a certificate authority and the certificate that all nodes share. To renew, run it again on the same folder.
set -eu
[ $# -eq 1 ] || { echo "usage: $0 FOLDER" >&2; exit 2; }
umask 077
mkdir -p -- "$1"
cd -- "$1"

if [ ! -f ca.key ]; then
  openssl req -x509 -newkey rsa:3072 -nodes -days 3650 -subj /CN=volgrid-authority -keyout ca.key -out ca.crt
fi

# Each node is both server and client, and accepts only a peer whose certificate has the same name.
printf '%s\n' subjectAltName=DNS:volgrid extendedKeyUsage=serverAuth,clientAuth >extensions
openssl req -new -newkey rsa:2048 -nodes -subj /CN=volgrid -keyout tls.key -out request
openssl x509 -req -in request -days 365 -CA ca.crt -CAkey ca.key -CAcreateserial -extfile extensions -out tls.crt
rm extensions request
