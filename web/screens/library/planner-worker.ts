import "../../base/no-eval.ts";
import { expose } from "comlink";
import { planBatch } from "../../../shared/plan/survey/survey.ts";

expose(planBatch);
