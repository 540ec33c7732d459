// The bounds and the written nets of a rational curve or patch, from the nets of rational.wgsl.
// polynomial_fields.wgsl has the same functions.

fn tangent_bounds(item: u32, across: bool) -> TangentBounds {
    let rows = 2 * A + select(-1, 1, across);
    let columns = 2 * B + select(1, -1, across);
    var bounds = TangentBounds(Cone(ANY_DIRECTION, 0u), vec2f());
    if CROWDED && !QUICK && across {
        forget_points();
    }
    if WANT_SPEED || !QUICK {
        hodograph(across);
    }
    if WANT_SPEED {
        if across {
            publish(rows, columns);
        }
        var greatest = vec4f();
        for (var c = 0; c < select(1, 2 * B + 1, ALONE); c++) {
            square_weights_once(member + c, across);
            for (var k = 0; k < 2 * A + 1; k++) {
                greatest = longer(greatest, exact_vector(across, c, k));
            }
        }
        bounds.longest = team_max(greatest).xy;
    }
    if QUICK {
        bounding_vectors(across);
        bounds.cone = enclose_quickly(select(A, 2 * A + 1, across), select(2 * B + 1, B, across));
    }
    if WANT_TANGENT_CONES && !QUICK {
        bounds.cone = enclose_net(rows, columns, evenness * evenness);
    }
    return bounds;
}

// A member still has its column from the other direction.
fn square_weights_once(l: i32, across: bool) {
    if ALONE || across == (A == 0) {
        square_weights(l);
    }
}

fn normal_bounds(item: u32) -> Cone {
    normal_net();
    return enclose_net(3 * A - 1, 3 * B - 1, evenness * evenness * evenness);
}

fn enclose_net(rows: i32, columns: i32, ratio: f32) -> Cone {
    let limits = limits_of(rows, columns, ratio);
    var tally = vec4f();
    for (var c = 0; c < select(1, columns, ALONE); c++) {
        tally = normalize_column(c, rows, columns, limits, tally);
    }
    return enclose(rows, columns, limits, team_max(tally));
}

fn write_tangent_nets(item: u32, across: bool) {
    let rows = 2 * A + select(-1, 1, across);
    let columns = 2 * B + select(1, -1, across);
    if WANT_HODOGRAPHS || WANT_EXACT_HODOGRAPHS {
        hodograph(across);
    }
    if WANT_HODOGRAPHS {
        write_net(item, start_of(params.hodographs, across), rows, columns, dir_unit());
    }
    if WANT_EXACT_HODOGRAPHS {
        if across {
            publish(rows, columns);
        }
        var greatest = vec4f();
        for (var c = 0; c < select(1, 2 * B + 1, ALONE); c++) {
            square_weights_once(member + c, across);
            for (var k = 0; k < 2 * A + 1; k++) {
                let vector = exact_vector(across, c, k);
                greatest = longer(greatest, vector);
                let control = vec4f(vector.xyz, squares[k]);
                write_vector(item, start_of(params.exact_hodographs, across), k, member + c, 2 * A + 1, 2 * B + 1, control);
            }
        }
        judge_net(greatest);
    }
    if WANT_BOUNDING_VECTORS {
        bounding_vectors(across);
        let start = start_of(params.bounding_vectors, across);
        write_net(item, start, select(A, 2 * A + 1, across), select(2 * B + 1, B, across), dir_unit());
    }
}

fn write_normal_net(item: u32) {
    normal_net();
    write_net(item, params.normal_net, 3 * A - 1, 3 * B - 1, normal_unit());
}
