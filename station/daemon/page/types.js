// The shapes of the daemon's documents, for the type checker. openapi.json describes them in full.

/** @typedef {{en: string} & Record<string, string>} Words */
/** @typedef {'pass' | 'fail' | 'incomplete' | 'error' | 'aborted'} Verdict */
/** @typedef {{width: number, height: number, cell_width: number, cell_height: number, dots: string}} Picture */

/**
 * @typedef {object} Selection
 * @property {string | null} module
 * @property {string | null} plan
 * @property {string | null} interface
 * @property {string | null} lot
 * @property {string | null} operator
 * @property {string[] | null} faults
 * @property {boolean} [ask_if_seated]
 */

/**
 * @typedef {object} Task
 * @property {string} id
 * @property {'run' | 'identify' | 'selftest' | 'show' | 'aim' | 'reference'} kind
 * @property {string | null} module
 * @property {string | null} serial
 * @property {string | null} step
 * @property {number} step_index
 * @property {number} step_count
 * @property {number} progress
 */

/**
 * @typedef {object} Question
 * @property {number} id
 * @property {string} run_id
 * @property {'yes_no' | 'choice' | 'choices' | 'number' | 'point'} kind
 * @property {Words} text
 * @property {Words | null} note
 * @property {Words[]} choices
 * @property {number} min
 * @property {number} max
 * @property {number} cursor
 * @property {Picture | null} picture
 */

/**
 * @typedef {object} LastRun
 * @property {string | null} id null after a scan that started nothing
 * @property {string | null} serial
 * @property {string} module
 * @property {string} plan
 * @property {string | null} lot
 * @property {Verdict} verdict
 * @property {Words} reason
 * @property {number} duration_ms
 * @property {string} finished
 * @property {number} attempt
 * @property {true} [clock_doubtful]
 * @property {string} [adds_to]
 * @property {string} [seen_defect]
 */

/**
 * @typedef {object} Socket
 * @property {string} name
 * @property {'gpio' | 'pod' | 'sim'} driver
 * @property {boolean} simulated
 * @property {boolean} camera
 * @property {'idle' | 'running' | 'asking' | 'offline'} state
 * @property {string | null} offline_reason
 * @property {Selection} selection
 * @property {{kind: string, text: Words} | null} alert
 * @property {Task | null} task
 * @property {Question | null} question
 * @property {Picture | null} glass
 * @property {LastRun | null} last
 * @property {{serial: string | null, reason: Words} | null} refusal
 * @property {{id: string, kind: string, result: any, translations: Record<string, Record<string, string>>, error: string | null} | null} tool
 */

/**
 * @typedef {object} Status
 * @property {string} station
 * @property {string} version
 * @property {number} revision
 * @property {string | null} stopped
 * @property {{since: string, tested: number, passed: number, failed: number, no_verdict: number, yield: number | null}} shift
 * @property {Socket[]} sockets
 */

/**
 * @typedef {object} Catalog
 * @property {{name: string, description: string, controller: string, interfaces: string[], generic: boolean}[]} modules
 * @property {{name: string, description: string}[]} plans
 * @property {{name: string, argument: string | null, description: string}[]} patterns
 * @property {number} max_photo_bytes
 * @property {Record<string, Record<string, string>>} translations
 */

export {};
