import { type Datainfo, dropDisagreements, findDatainfo } from "../../src/data/datainfo.ts";
import { readEvents } from "../../src/data/events.ts";
import { InputError } from "../../src/data/input-error.ts";
import { loadBareDataset, missingValueOf } from "../../src/data/load-dataset.ts";
import { checkModel } from "../../src/engine/check.ts";
import type { Restart } from "../../src/engine/settings.ts";
import { eventsOf, type Model } from "../../src/model/model.ts";
import { type Administration, administrationOf } from "../../src/modeling/administration.ts";
import { structuralFeatures } from "../../src/modeling/features.ts";
import { createStartModel } from "../../src/modeling/start-model.ts";
import { parseOptions, type Settings } from "../parse-options.ts";
import { readModel } from "../read-model.ts";
import { planTreatment, treat } from "./below-limit.ts";
import { type StartOptions, startOptions } from "./options.ts";

export interface InputFiles {
  readonly model?: string;
  readonly data?: string;
}

export interface Start {
  readonly model: Model;
  /** The route, where the user has named it. */
  readonly administration?: Administration;
  readonly datainfo?: Datainfo;
  readonly notes: readonly string[];
  readonly restarts?: readonly Restart[];
  readonly files: readonly string[];
}

type Warn = (message: string) => void;

/** The user's model, or else one made for the data, with what the run's options say about it. */
export function readStart({ model: file, data }: InputFiles, settings: Settings, warn: Warn): Start {
  const options = parseOptions("run", startOptions, settings);
  if (options.modeltype !== "basic_pk") {
    throw new InputError(`--modeltype ${options.modeltype} is not supported.`, {
      remedy: "Only basic_pk models can be searched.",
    });
  }
  const start = file === undefined ? fromData(data, options, warn) : fromModel(file, data, options, warn);
  const { administration, "parameter-uncertainty-method": method } = options;
  const otherOptions = start.model.covariance?.otherOptions ?? [];
  const model = method ? { ...start.model, covariance: { method, otherOptions } } : start.model;
  const files = [...start.files, ...(start.datainfo ? [start.datainfo.file] : [])];
  return { ...start, model, administration, files };
}

function fromData(file: string | undefined, options: StartOptions, warn: Warn): Start {
  if (file === undefined) {
    throw new InputError("There is nothing to start from.", {
      remedy: "Give a dataset, as in --data pk.csv, or a control stream, as in --model base.ctl.",
    });
  }
  if (/\.(ctl|mod)$/i.test(file)) {
    throw new InputError("This is named as a control stream, and --data takes a dataset.", {
      file,
      remedy: "Give it to --model.",
    });
  }
  const data = loadBareDataset(file, { warn, keepsCensored: options["lloq-method"] !== undefined });
  const clues = { cells: data.censoredCells, missingValue: missingValueOf(data.datainfo) };
  const treatment = planTreatment(
    data.dataset,
    readEvents(data.dataset, { dosing: true }),
    options,
    clues,
    warn,
  );
  const start = createStartModel(data, {
    censored: new Set(treatment?.records),
    administration: options.administration,
    clInit: options["cl-init"],
    vcInit: options["vc-init"],
    matInit: options["mat-init"],
  });
  const { model, notes } = treat(start.model, treatment, clues.missingValue, warn);
  checkModel(model);
  const { datainfo } = data;
  return { ...start, model, datainfo, notes: [...data.notes, ...start.notes, ...notes], files: [file] };
}

function fromModel(file: string, data: string | undefined, options: StartOptions, warn: Warn): Start {
  const initial = (["cl-init", "vc-init", "mat-init"] as const).find((key) => options[key] !== undefined);
  if (initial) {
    throw new InputError(`--${initial} cannot be used with --model.`, {
      remedy: "A model starts from its own $THETA. Change that, or start from --data alone.",
    });
  }
  const { model, files } = readModel(file, data, warn);
  const { administration } = options;
  if (administration && !routesOf(model).includes(administration)) {
    throw new InputError(
      `--administration is ${administration}, but the model's route is ${administrationOf(model)}.`,
      {
        remedy:
          "Leave the option out. To try other structures than those of that route, give --search-space.",
      },
    );
  }
  const source = model.dataset.source?.file;
  const datainfo = source === undefined ? undefined : findDatainfo(source);
  for (const message of datainfo ? dropDisagreements(model.layout, datainfo) : []) warn(message);
  const missingValue = missingValueOf(datainfo);
  const treatment = planTreatment(model.dataset, eventsOf(model), options, { missingValue }, warn);
  const treated = treat(model, treatment, missingValue, warn);
  if (treatment) checkModel(treated.model);
  return { ...treated, datainfo, files };
}

/** The one that is read from the model comes first. A modelled duration or rate may be an infusion's. */
export function routesOf(model: Model): Administration[] {
  const route = administrationOf(model);
  return route === "oral" && structuralFeatures(model).absorption === "ZO" ? [route, "iv"] : [route];
}
