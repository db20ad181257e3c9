import { Type, type Static } from '@sinclair/typebox'
import { Nullable } from 'fastify-formats/schemas'

// JSON and forms can carry control characters and XML cannot, so none may be stored.
const pattern = '^[^\\p{Cc}\\p{Cs}\\uFFFE\\uFFFF]*$'

/** A user, as it is sent. */
export const User = Type.Object({ Id: Type.Integer(), Name: Type.String() }, { title: 'User' })

const taskMembers = {
  Title: Type.String({ minLength: 1, maxLength: 200, pattern }),
  Tags: Type.Array(Type.String({ title: 'Tag', maxLength: 40, pattern }), { default: [] }),
  Done: Type.Boolean({ default: false }),
  AssigneeId: Nullable(Type.Integer(), { default: null }),
}

/** A task, as it is posted. Only the title is needed. */
export const TaskInput = Type.Object(taskMembers, { title: 'Task' })
/** A task, as it is sent. */
export const Task = Type.Object({ Id: Type.Integer(), ...taskMembers }, { title: 'Task' })
/** A user, as it is posted. */
export const UserInput = Type.Object(
  { Name: Type.String({ minLength: 1, maxLength: 100, pattern }) },
  { title: 'User' },
)
/** The path of one task or user. */
export const ById = Type.Object({ id: Type.Integer() })

/** A task, as a handler has it. */
export type Task = Static<typeof Task>
/** A user, as a handler has it. */
export type User = Static<typeof User>
