import { posix } from "node:path";
import { parseJson } from "../../core/text";
import { raise } from "../exception";
import type { Panel } from "../panel";
import type { Params } from "../params";
import { Fields } from "./fields";
import { failed, kindOf, succeeded } from "./kinds";
import { listedProjects, type ProjectConfig } from "./project";
import { start } from "./runner";

async function refusalOf(panel: Panel, fields: Fields): Promise<object | undefined> {
  const refuse = (chinese: string, english = chinese): object => failed(panel, chinese, english);
  const { ports } = await panel.shell.survey();
  const name = fields.text("project_name");
  if (!/^[\p{L}\p{N}_]+$/u.test(name)) {
    return refuse(
      "项目名称格式不正确，支持字母、数字、下划线，表达式: ^[0-9A-Za-z_]$",
      "The format of the project name is incorrect. It supports letters, numbers, underscores, and expressions: ^[0-9A-Za-z_]$",
    );
  }
  if (panel.state.sites.some((site) => site.name === name))
    return refuse(`指定项目名称已存在: ${name}`, `The specified project name already exists: ${name}`);
  const exe = fields.text("project_exe");
  if (!exe || !panel.disk.at(exe).exists())
    return refuse(`项目目录不存在: ${exe}`, `The project directory does not exist: ${exe}`);
  if (panel.isBt && /\s/.test(exe)) return refuse("项目目录路径中不能包含空白字符");
  if (fields.required("port") === "") return refuse("请填写好端口", "The port number is invalid");

  // A stopped project keeps its port.
  const port = fields.integer("port");
  const taken = [...ports, ...listedProjects(panel.state).map(({ project }) => project.config.port)];
  if (port !== 0 && taken.includes(port)) {
    return refuse(
      `指定端口已被其它应用占用，请修改您的项目配置使用其它端口, 端口: ${port}`,
      `The specified port is already occupied by another application. Please modify your project configuration to use a different port: ${port}`,
    );
  }
  if (fields.required("bind_extranet") === 1) return refuse("The sandbox gives a project no domains of its own");
  const envFile = panel.isBt ? "" : fields.text("env_file", "");
  return envFile && !panel.disk.at(envFile).exists()
    ? refuse(`The environment variable file does not exist: ${envFile}`)
    : undefined;
}

function goSettings(fields: Fields, exe: string): Partial<ProjectConfig> {
  const given = fields.optional("env_list") || [];
  const list: unknown = typeof given === "string" ? parseJson(given) : given;
  return {
    project_path: posix.dirname(exe),
    porject_log: fields.optional("porject_log") ?? 1,
    web_log: fields.optional("web_log") ?? 1,
    env_file: fields.text("env_file", ""),
    env_list: Array.isArray(list) ? list.map(Object) : raise("env_list is not a list"),
  };
}

function configFrom(panel: Panel, fields: Fields): ProjectConfig {
  const exe = fields.text("project_exe");
  return {
    ssl_path: "/www/wwwroot/java_node_ssl",
    project_name: fields.text("project_name"),
    bind_extranet: fields.required("bind_extranet"),
    domains: [],
    project_cmd: fields.text("project_cmd", panel.isBt ? undefined : exe),
    is_power_on: fields.required("is_power_on"),
    run_user: fields.text("run_user"),
    port: fields.integer("port"),
    project_exe: exe,
    log_path: kindOf(panel).logs,
    ...(panel.isBt ? { environment: fields.text("environment", "") } : goSettings(fields, exe)),
  };
}

/** Succeeds whether or not the app starts. */
export async function createProject(panel: Panel, params: Params): Promise<object> {
  const { state } = panel;
  const fields = new Fields(params);
  const obstacle = await panel.commandObstacle();
  const refusal = obstacle ? failed(panel, obstacle, obstacle) : await refusalOf(panel, fields);
  if (refusal) return refusal;

  const [config, ps] = [configFrom(panel, fields), fields.text("project_ps")];
  const id = panel.nextId(state.sites);
  const site = {
    id,
    name: config.project_name,
    path: config.project_path ?? config.project_exe,
    status: "1",
    ps,
    addtime: panel.dateTime(),
    project_type: kindOf(panel).type,
    type_id: 0,
  };
  const project = { id, config, stoppedByUser: false };
  state.sites.push(site);
  state.projects.push(project);
  await start(panel, { project, site });
  const data = panel.say(
    "添加项目成功<br>注意：端口未在防火墙放行，仅可本地访问",
    "Project added successfully<br>PS: port not released in firewall, local access only",
  );
  return panel.isBt ? succeeded(panel, data, data, id) : panel.v2Envelope(0, { data, project_id: id });
}
