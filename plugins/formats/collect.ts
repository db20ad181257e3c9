import { platform } from '#platform'

/** A whole stream's bytes. `check` is told the size so far. */
export async function collect(
  stream: AsyncIterable<Uint8Array | string> | Uint8Array[],
  check?: (size: number) => void,
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const given of stream) {
    const chunk = typeof given === 'string' ? platform.toBytes(given, 'utf8') : given
    size += chunk.length
    check?.(size)
    chunks.push(chunk)
  }
  const whole = new Uint8Array(size)
  chunks.reduce((at, chunk) => (whole.set(chunk, at), at + chunk.length), 0)
  return whole
}
