// A self-signed certificate for 127.0.0.1, made for one run.
import { execFileSync } from 'node:child_process'

export function selfSigned() {
  const request =
    'req -x509 -newkey rsa:2048 -nodes -keyout - -days 2 -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1,DNS:localhost'
  const pem = execFileSync('openssl', request.split(' '), { encoding: 'utf8', stdio: 'pipe' })
  const [key, cert] = pem.match(/-----BEGIN.*?-----END[^\n]*\n/gs)
  return { key, cert }
}
