import { remembered } from "../text/remember.ts";
import { joinObstacles, type Obstacles } from "./verdict.ts";

/** Equal obstacles become one object, so that each pair is joined only once. */
export class ObstacleSets {
  readonly none: Obstacles = { causes: [], devices: [] };
  private readonly byText = new Map<string, Obstacles>([["\n", this.none]]);
  private readonly joins = new Map<Obstacles, Map<Obstacles, Obstacles>>();

  of(obstacles: Obstacles): Obstacles {
    return remembered(this.byText, `${obstacles.causes}\n${obstacles.devices}`, () => obstacles);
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
