import type { Task, User } from './contracts.js'

/** An error that Fastify answers with this status. */
export function httpError(statusCode: number, message: string): Error {
  return Object.assign(new Error(message), { statusCode })
}

/** Stands in for a database table. */
export class Table<Row extends { Id: number }> {
  readonly #name: string
  readonly #rows = new Map<number, Row>()

  constructor(name: string) {
    this.#name = name
  }

  list(): Row[] {
    return [...this.#rows.values()]
  }

  has(id: number): boolean {
    return this.#rows.has(id)
  }

  get(id: number): Row {
    const row = this.#rows.get(id)
    if (!row) throw httpError(404, `there is no ${this.#name} ${id}`)
    return row
  }

  create(values: Omit<Row, 'Id'>): Row {
    const row = { ...values, Id: this.#rows.size + 1 } as Row
    this.#rows.set(row.Id, row)
    return row
  }

  update(id: number, values: Partial<Row>): Row {
    return Object.assign(this.get(id), values, { Id: id })
  }
}

/** The tasks and the users. */
export interface Store {
  tasks: Table<Task>
  /** The email address is in no contract, so no format ever shows it. */
  users: Table<User & { email?: string }>
}

/** A store in memory, with some data to start from. */
export function createStore(): Store {
  const store: Store = { tasks: new Table('task'), users: new Table('user') }
  const user = store.users.create({ Name: 'Support desk', email: 'desk@example.org' })
  store.tasks.create({ Title: 'Answer ticket 007', Tags: ['support'], Done: false, AssigneeId: user.Id })
  return store
}
