const ISO =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[Tt ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)?(?:[Zz]|([+-])(\d\d)(?::?(\d\d))?)?$/
// The offset says where the sender was; the milliseconds are UTC already.
const WCF = /^\\?\/Date\((-?\d{1,16})(?:[+-]\d{4})?\)\\?\/$/

export function isValidDate(value: unknown): value is Date {
  return value instanceof Date && !Number.isNaN(value.getTime())
}

function fromIso(parts: RegExpExecArray): Date | undefined {
  const field = (index: number): number => Number(parts[index] ?? 0)
  const [month, day, hour, minute, second] = [field(2) - 1, field(3), field(4), field(5), field(6)]
  const milliseconds = Number((parts[7] ?? '').padEnd(3, '0').slice(0, 3))
  const endOfDay = hour === 24 && minute + second + milliseconds === 0
  if ((hour > 23 && !endOfDay) || minute > 59 || second > 59 || field(9) > 23 || field(10) > 59) return undefined

  const date = new Date(0)
  date.setUTCFullYear(field(1), month, day)
  // Date rolls 30 February over into March.
  if (date.getUTCMonth() !== month || date.getUTCDate() !== day) return undefined
  const offset = (field(9) * 60 + field(10)) * (parts[8] === '-' ? -1 : 1)
  date.setUTCHours(hour, minute - offset, second, milliseconds)
  return date
}

/** Reads ISO 8601 or `/Date(ms)/`. No zone means UTC, whatever the server's zone is. */
export function parseDate(text: string): Date | undefined {
  const iso = ISO.exec(text)
  const date = iso ? fromIso(iso) : new Date(Number(WCF.exec(text)?.[1]))
  return isValidDate(date) ? date : undefined
}
