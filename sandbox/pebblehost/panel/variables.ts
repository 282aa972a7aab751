import { json } from "../../core/simulator";
import { type Call, crash, fail, isUpstream, type Item, listOf, type Panel, type Routes, vendorOnly } from "./call";
import type { GameServer, Variable } from "./state";
import { validate } from "./validation";

export const STARTUP_COMMAND = "java -jar {{SERVER_JARFILE}}";
const STARTUP_META = { startup_command: STARTUP_COMMAND, raw_startup_command: STARTUP_COMMAND };

function variableItem(panel: Panel, key: string, variable: Variable): Item {
  const attributes = {
    name: variable.name,
    description: `${variable.name}, used at the next start.`,
    env_variable: key,
    default_value: variable.defaultValue,
    server_value: variable.value,
    is_editable: variable.editable,
    ...(!isUpstream(panel) && { dropdown_options: [], required_features: [] }),
    rules: variable.rules,
  };
  return { object: "egg_variable", attributes };
}

export function variableItems(panel: Panel, server: GameServer): Item[] {
  return [...server.variables]
    .filter(([, { hidden }]) => !hidden)
    .map(([key, variable]) => variableItem(panel, key, variable));
}

function checkedVariable({ server }: Call, key: string, value: unknown): Variable {
  const variable = server.variables.get(key) ?? crash();
  if (variable.hidden || !variable.editable) {
    const problem = variable.hidden ? "does not exist" : "is read-only";
    fail(400, "BadRequestHttpException", `The environment variable you are trying to edit ${problem}.`);
  }
  validate({ value }, { value: variable.rules });
  return variable;
}

export const variableRoutes: Routes = {
  "GET ~/startup": ({ panel, server }) =>
    json({
      ...listOf(variableItems(panel, server)),
      ...(isUpstream(panel) && { meta: { ...STARTUP_META, docker_images: { "Java 21": "java:21" } } }),
    }),
  "PUT ~/startup/variable": (call) => {
    validate(call.body, { key: "required|string", value: "present" });
    const { key, value } = call.body;
    const variable = checkedVariable(call, String(key), value);
    variable.value = String(value ?? "");
    // An empty value is answered as null, and read back as "".
    const item = variableItem(call.panel, String(key), { ...variable, value: variable.value || null });
    return json({ ...item, ...(isUpstream(call.panel) && { meta: STARTUP_META }) });
  },
  ...vendorOnly({
    "PUT ~/startup/variables": (call) => {
      validate(call.body, { environment: "required|array" });
      const wanted = Object.entries<unknown>(call.body.environment as Record<string, unknown>);
      const changes = wanted.map(([key, value]) => ({ variable: checkedVariable(call, key, value), value }));
      for (const { variable, value } of changes) variable.value = String(value ?? "");
      return json(listOf(variableItems(call.panel, call.server)));
    },
  }),
};
