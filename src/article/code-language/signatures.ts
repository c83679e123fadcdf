// A signature is a line that only one language has. To add a language, add a row under highlight.js's name for it.

export interface Signature {
  /** Undefined for a language that highlight.js lacks, and that a later row would mistake for its own. */
  language: string | undefined;
  /** Data, markup or a query, which says nothing about the post's other blocks. */
  isData?: boolean;
  /** Each is tried on every line, without its indentation. */
  lines: RegExp[];
}

/** The first row that matches wins, so a language comes before any that it quotes or resembles. */
export const SIGNATURES: Signature[] = [
  { language: 'php', lines: [/^<\?php/, /^\$\w+->\w/, /^(?:use|namespace) \w+(?:\\\w+)+;/, /function \w*\(.*\$\w/] },
  {
    language: 'dockerfile',
    isData: true,
    lines: [
      /^FROM [a-z][\w./-]*:[\w.-]+(?: [aA][sS] \S+)?$/,
      /^(?:RUN [a-z]|WORKDIR [/$]|EXPOSE \d|(?:CMD|ENTRYPOINT) \[)/,
    ],
  },
  // Terraform.
  { language: undefined, isData: true, lines: [/^(?:resource|provider|variable|module|output|data) "[\w-]+".*\{/] },
  // Solidity.
  { language: undefined, lines: [/^pragma solidity/, /^contract [A-Z]\w* /, /\bmsg\.sender\b/] },
  { language: 'protobuf', isData: true, lines: [/^syntax = "proto\d"/, /^message [A-Z]\w* \{$/] },
  {
    language: 'go',
    lines: [
      /^package [a-z]\w*$/,
      /^func \(\w+ \*?[\w[\]]+\) \w+\(/,
      /^func \w+\((?:\w+(?:, \w+)* [*[.a-zA-Z][^:]*$|\) (?!async|throws)[*[(a-z])/,
      /^func main\(\)/,
      /^type \w+ (?:struct|interface) ?\{/,
      /^(?:if |for )?\w+(?:, \w+)* := \S/,
      /\bfmt\.[A-Z]\w+\(|\berr != nil\b/,
    ],
  },
  {
    language: 'rust',
    lines: [
      /^(?:pub(?:\(crate\))? )?(?:async )?fn \w+[<(]/,
      /^let mut \w/,
      /^use \w+::.*;/,
      /^impl(?:<.*>)? [A-Z].*\{/,
      /^#\[(?:derive|cfg|test)\b/,
      /\b(?:println|vec|format|assert_eq)![([]/,
    ],
  },
  {
    language: 'swift',
    lines: [
      /^import (?:UIKit|SwiftUI|Foundation|Combine|XCTest)$/,
      /^(?:@?\w+ )*func \w+(?:<.*>)?\((?:(?:\w+ )?\w+: |\).*(?:->|throws|async))/,
      /^(?:override|private|static|mutating|public|@objc) func /,
      /^(?:guard (?:let|var) |if let \w+ [={])/,
      /^(?:struct \w+: [A-Z]|(?:extension|protocol) [A-Z]\w*(?::.*)? \{)/,
      /^@(?:State|Published|IBOutlet|Binding|StateObject|ObservedObject)\b.*\bvar /,
      /^var body: some /,
    ],
  },
  {
    language: 'scala',
    lines: [
      /^(?:final )?case class \w/,
      /^(?:\w+ )?def \w+(?:\[.*\])?(?:\(.*\))?: [A-Z].* =/,
      /^import scala\./,
      /^object \w+ extends /,
    ],
  },
  {
    language: 'kotlin',
    lines: [
      /^(?:@?\w+ )*fun (?:<.*> )?[\w.<>]+\(/,
      /^(?:data|sealed|open) class \w+(?:[(<]| ?:)/,
      /^(?:private |override )?(?:val \w+(?:: | = | by )|lateinit var )/,
      /^companion object\b/,
      /^import (?:kotlinx?|androidx?)\.[\w.*]+$/,
    ],
  },
  {
    language: 'dart',
    lines: [
      /^import ['"](?:package|dart):/,
      /\bWidget build\(/,
      /extends State(?:less|ful)Widget\b/,
      /^@override$/,
      /^child: (?:const )?[A-Z][\w.]*\(/,
    ],
  },
  {
    language: 'java',
    lines: [
      /^import (?:static )?(?:javax?|jakarta|org|com|android|io|lombok)\.[\w.*]+;/,
      /^package \w+(?:\.\w+)+;/,
      /\bSystem\.(?:out|err)\.print/,
      /^@(?:Override|Autowired|Bean|RestController|SpringBootApplication|(?:Get|Post|Request)Mapping)\b/,
      /^(?:public|private|protected) (?:static |final )*(?:void|int|long|boolean|[A-Z]\w*(?:<.*>|\[\])?) [a-z]\w*\(.*\{$/,
      /^private (?:static )?(?:final [A-Za-z]|String \w+;)/,
      /^(?:final )?(?:String(?:\[\])?|(?:List|Map|Set|Optional)<(?:String|Integer|Long)\b.*>) \w+ = /,
    ],
  },
  {
    language: 'csharp',
    lines: [
      /^using (?:System|Microsoft|Unity\w*)[\w.]*;/,
      /\{ get; /,
      /\bConsole\.Write(?:Line)?\(/,
      /^(?:public|private|protected|internal) (?:\w+ )*(?:Task(?:<.*>)?|void|string|bool|I?ActionResult) [A-Z]\w*\(/,
      /^public (?:\w+ )?(?:class|record) \w+ : [A-Z]/,
      /^foreach \(var /,
      /^(?:builder\.Services|services)\.Add[A-Z]/,
    ],
  },
  { language: 'cpp', lines: [/^#include ?[<"]/, /\bstd::\w/, /^int main ?\(/, /^using namespace /, /^template ?</] },
  { language: 'elixir', lines: [/^defmodule [A-Z]/, /^defp? \w+.* do$/] },
  {
    language: 'ruby',
    lines: [
      /^require(?:_relative)? ['"][\w./-]+['"]$/,
      /^class [A-Z][\w:]* < [A-Z]/,
      / do \|\w+(?:, \w+)*\|$/,
      /^(?:attr_(?:reader|accessor)|has_many|belongs_to|validates|before_action) :/,
      /^def (?:self\.)?\w+[?!]?$/,
      /^(?:gem|puts) ['"]/,
    ],
  },
  { language: 'r', lines: [/^(?:library|install\.packages)\(["\w]/, /^[\w.$]+ <- [\w.:]+\(/, / %>%(?: |$)/] },
  {
    language: 'python',
    lines: [
      /^(?:async )?def \w+\((?:.*:(?: *#.*)?|.*,|)$/,
      /^from [\w.]+ import [\w*(]/,
      /^import [a-z_][\w.]*(?: as \w+|(?:, \w+)*)(?: *#.*)?$/,
      /^class \w+(?:\(.*\))?:$/,
      /^(?:for \w+(?:, ?\w+)* in \S.*[\w)\]]|elif .+|except(?: \w.*)?|with \w.*\) as \w+|if __name__ .*):$/,
      /^print\(f["']/,
      /(?:^|[ (=])(?:np|pd|plt|sns|tf|torch|nn|cv2)\.\w+(?:\.\w+)*\(/,
      /^\w+\[['"].+['"]\] ?= ?\w+\[['"].*[^;]$/,
      /\w=(?:True|False|None)[,)]/,
    ],
  },
  {
    language: 'typescript',
    lines: [
      /^(?:export )?(?:type [A-Z]\w*(?:<.*>)? = |interface [A-Z]\w*(?:<.*>)? (?:extends .*)?\{)/,
      /\w\??: (?:string|number|boolean|any|unknown)(?:\[\])?(?:[;,)]| [=|])/,
      /\): (?:void|string|number|boolean|Promise<.*>) (?:\{|=>)/,
    ],
  },
  {
    language: 'javascript',
    lines: [
      /^(?:import .*|\}) from ['"]/,
      /^(?:export )?const (?:[\w$]+|\{.*\}|\[.*\]) ?= ?\S/,
      /^(?:export (?:default |function |class |async )|module\.exports\b)/,
      /^(?:async )?function\*? ?[\w$]*\(.*\) ?\{/,
      /\b(?:console\.(?:log|error)|require|document\.(?:get|query|create)\w+|JSON\.(?:parse|stringify)|useState|useEffect)\(/,
      /[(,=:] ?(?:async )?function ?\(/,
      /\bclassName=["{]|\bthis\.(?:props|state|setState)\b|[\w)\]] [=!]== [\w'"]/,
    ],
  },
  {
    language: 'sql',
    isData: true,
    lines: [
      /^SELECT(?:$| [^a-z ]| [\w.]+(?:$|,| AS | FROM |\())/,
      /^(?:CREATE (?:OR REPLACE |UNIQUE )?(?:TABLE|INDEX|VIEW|DATABASE|SCHEMA)|(?:ALTER|DROP) TABLE|INSERT INTO|DELETE FROM) \S/i,
      /^UPDATE \S+(?:$| SET )/,
      /^select (?:\*|count\(\*\)|[\w.]+(?:, ?[\w.]+)+) from \w/,
    ],
  },
  {
    language: 'xml',
    isData: true,
    lines: [
      /^<(?:\?xml |!doctype html)/i,
      /^<([a-z][\w:.-]*)(?: [^<>{]*)?>.*<\/\1>$/,
      /^<[a-z][\w:-]* [\w:-]+="[^{]*>$/,
      /^android:\w+="/,
    ],
  },
  {
    language: 'css',
    isData: true,
    lines: [
      /^@(?:media |keyframes |font-face|tailwind )/,
      /^(?:color|display|position|width|height|(?:background|margin|padding|font|border|flex|grid|text)[a-z-]*): ?[^;'"]+;$/,
    ],
  },
  { language: 'nginx', isData: true, lines: [/^(?:proxy_pass|server_name|listen) \S.*;$/] },
  {
    language: 'yaml',
    isData: true,
    lines: [
      /^(?:apiVersion|runs-on|uses): \S+$/,
      /^- (?:name|uses|run): \S/,
      /^(?:services|jobs|steps|spec|metadata|dependencies|spring):$/,
    ],
  },
];
