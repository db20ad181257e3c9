// The code that only an operation with a `uriTemplate` needs. A browser's bundle has it only if the page calls `wcf()`.
import { webOperationOf } from '../../schemas/contract/service/web-operation.js'
import { defaultFiller } from '../../schemas/values/walk/dotnet-defaults.js'
import { templateWriter } from '../formats/form/template-address.js'

/** The parts of that code. */
export const TEMPLATES = { webOperationOf, defaultFiller, templateWriter }
