import { remembered } from "../../base/text/remember.ts";
import { joinObstacles, type Obstacles } from "./verdict.ts";

const asTheyAre = (obstacles: Obstacles): Obstacles => obstacles;

/** Equal obstacles become one object, so that each pair is joined only once. */
export class ObstacleSets {
  readonly none: Obstacles = { causes: [], devices: [] };
  private readonly byText = new Map<unknown, Map<string, Obstacles>>();
  private readonly joins = new Map<Obstacles, Map<Obstacles, Obstacles>>();

  /** `complete` is called only for those that are new. */
  of(obstacles: Obstacles, complete = asTheyAre): Obstacles {
    if (obstacles.causes.length + obstacles.devices.length === 0) return this.none;
    const known = remembered(this.byText, complete, () => new Map());
    return remembered(known, `${obstacles.causes}\n${obstacles.devices}`, () => complete(obstacles));
  }

  join(one: Obstacles, other: Obstacles): Obstacles {
    if (one === this.none || other === this.none) return one === this.none ? other : one;
    return this.joins.get(one)?.get(other) ?? this.newJoin(one, other);
  }

  private newJoin(one: Obstacles, other: Obstacles): Obstacles {
    const joined = joinObstacles(one, other);
    remembered(this.joins, one, () => new Map()).set(other, joined);
    return joined;
  }
}
