// All the bounds of one curve or patch, from its finished nets.

// A speed is redone in f64 if rounding adds more than this share to it.
const SPEED_SETTLED = 0.02;

// Speeds are in the units of the scaled points. What was not asked for holds anything.
struct Found {
    tangent_cones: array<vec4f, 2>,
    normal_cone: vec4f,
    max_speed: vec2f,
    flags: u32,
    stamp: u32,
}

fn is_usable() -> bool {
    return cells[WEIGHTS][lane].y == 1.0;
}

// The longest control vector of the exact hodograph, and in y the greatest error of any.
fn longest_exact(along: i32) -> vec2f {
    var greatest = vec2f(TINY, 0.0);
    for (var index = 0; index < (2 * M + 1) * (2 * N + 1); index++) {
        let vector = cells[select(EXACT_S, EXACT_T, along == 1) + index][lane];
        greatest = max(greatest, vec2f(dot(vector.xyz, vector.xyz), vector.w));
    }
    return vec2f(sqrt(greatest.x), greatest.y);
}

fn find_bounds() -> Found {
    var found = Found(array(ANY_DIRECTION, ANY_DIRECTION), ANY_DIRECTION, vec2f(), 0u, params.stamp);
    let ratio = cells[WEIGHTS][lane].x;
    for (var along = 0; along < DIMENSION; along++) {
        let m = select(M, N, along == 1);
        let n = M + N - m;
        if WANT_SPEED {
            // W² is a sum of positive terms, so its error is relative. So are those of the division
            // by it and of the length.
            let longest = longest_exact(along);
            found.max_speed[along] = (longest.x + longest.y) * (1.0 + f32(POINT_COUNT + 48) * U * MARGIN);
            found.flags |= select(UNSETTLED, 0u, longest.y <= longest.x * SPEED_SETTLED);
        }
        if WANT_TANGENT_CONES {
            let hodograph = select(HODOGRAPH_S, HODOGRAPH_T, along == 1);
            let rows = select(select(2 * m - 1, m, QUICK), m, POLYNOMIAL);
            let count = rows * select(2 * n + 1, n + 1, POLYNOMIAL);
            var cone: Cone;
            if QUICK {
                cone = enclose_quickly(select(select(BOUNDING_S, BOUNDING_T, along == 1), hodograph, POLYNOMIAL), count);
            } else {
                cone = enclose(hodograph, rows, count, ratio * ratio);
            }
            found.tangent_cones[along] = cone.cone;
            found.flags |= cone.flags;
        }
    }
    if WANT_NORMAL_CONE {
        if QUICK {
            found.normal_cone = from_tangents(found.tangent_cones[0], found.tangent_cones[1]);
        } else {
            let rows = select(3 * M - 1, 2 * M, POLYNOMIAL);
            let cone = enclose(NORMALS, rows, rows * select(3 * N - 1, 2 * N, POLYNOMIAL), ratio * ratio * ratio);
            found.normal_cone = cone.cone;
            found.flags |= cone.flags;
        }
    }
    if !is_usable() {
        found = Found(array(ANY_DIRECTION, ANY_DIRECTION), ANY_DIRECTION, vec2f(), UNSETTLED, params.stamp);
    }
    return found;
}
