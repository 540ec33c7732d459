//! Writes small STEP files.

use std::fmt::{Display, Write};

use hodograph::glam::{DAffine3, DVec3};

pub const MILLIMETRE: &str = "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))";
pub const RADIAN: &str = "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))";

/// The entities so far. Each method adds some, and returns the reference to the last.
#[derive(Default)]
pub struct Step {
    data: String,
    count: usize,
}

/// A product's definition and its shape representation.
pub struct Product {
    pub definition: String,
    pub shape: String,
}

pub fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

impl Step {
    /// The reference that the next entity will have.
    pub fn upcoming(&self) -> String {
        format!("#{}", self.count + 1)
    }

    pub fn add(&mut self, entity: impl Display) -> String {
        self.count += 1;
        writeln!(self.data, "#{}={entity};", self.count).unwrap();
        format!("#{}", self.count)
    }

    pub fn point(&mut self, DVec3 { x, y, z }: DVec3) -> String {
        self.add(format!("CARTESIAN_POINT('',({x:?},{y:?},{z:?}))"))
    }

    pub fn points(&mut self, points: impl IntoIterator<Item = DVec3>) -> String {
        format!("({})", points.into_iter().map(|point| self.point(point)).collect::<Vec<_>>().join(","))
    }

    pub fn net(&mut self, [rows, columns]: [usize; 2], point: impl Fn(usize, usize) -> DVec3) -> String {
        format!("({})", (0..rows).map(|i| self.points((0..columns).map(|j| point(i, j)))).collect::<Vec<_>>().join(","))
    }

    pub fn direction(&mut self, DVec3 { x, y, z }: DVec3) -> String {
        self.add(format!("DIRECTION('',({x:?},{y:?},{z:?}))"))
    }

    pub fn vector(&mut self, vector: DVec3) -> String {
        let direction = self.direction(vector.normalize());
        self.add(format!("VECTOR('',{direction},{:?})", vector.length()))
    }

    pub fn frame(&mut self, frame: DAffine3) -> String {
        let origin = self.point(frame.translation);
        let (z, x) = (self.direction(frame.matrix3.z_axis), self.direction(frame.matrix3.x_axis));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    /// A conic or an elementary surface, with the `sizes` that follow its placement.
    pub fn placed(&mut self, name: &str, frame: DAffine3, sizes: &str) -> String {
        let frame = self.frame(frame);
        self.add(format!("{name}('',{frame}{}{sizes})", if sizes.is_empty() { "" } else { "," }))
    }

    pub fn line(&mut self, start: DVec3, end: DVec3) -> String {
        let (origin, step) = (self.point(start), self.vector(end - start));
        self.add(format!("LINE('',{origin},{step})"))
    }

    pub fn vertex(&mut self, point: DVec3) -> String {
        let point = self.point(point);
        self.add(format!("VERTEX_POINT('',{point})"))
    }

    pub fn edge_on(&mut self, curve: &str, start: DVec3, end: DVec3, same_sense: bool) -> String {
        let (start, end) = (self.vertex(start), self.vertex(end));
        let edge = self.add(format!("EDGE_CURVE('',{start},{end},{curve},{})", flag(same_sense)));
        self.add(format!("ORIENTED_EDGE('',*,*,{edge},.T.)"))
    }

    /// The edge along a `path` over [0, 1] that is a line or a circle, unless it stays at one point.
    pub fn edge(&mut self, path: impl Fn(f64) -> DVec3) -> Option<String> {
        let [start, second, third, end] = [0.0, 0.3, 0.6, 1.0].map(path);
        let (a, b) = (second - start, third - start);
        let normal = a.cross(b);
        let curve = if a.length() < 1e-9 {
            return None;
        } else if normal.length() < 1e-9 * a.length_squared() {
            self.line(start, end)
        } else {
            let radius =
                (a.length_squared() * b - b.length_squared() * a).cross(normal) / (2.0 * normal.length_squared());
            let (x, z) = (a.normalize(), normal.normalize());
            self.placed(
                "CIRCLE",
                DAffine3::from_cols(x, z.cross(x), z, start + radius),
                &format!("{:?}", radius.length()),
            )
        };
        Some(self.edge_on(&curve, start, end, true))
    }

    pub fn bound(&mut self, edges: impl IntoIterator<Item = String>, forward: bool) -> String {
        let edges = self.add(format!("EDGE_LOOP('',({}))", edges.into_iter().collect::<Vec<_>>().join(",")));
        self.add(format!("FACE_BOUND('',{edges},{})", flag(forward)))
    }

    /// The bound round a rectangle of parameters, anticlockwise if `forward`.
    pub fn rectangle(&mut self, surface: impl Fn(f64, f64) -> DVec3, [u, v]: [[f64; 2]; 2], forward: bool) -> String {
        let corners = [(u[0], v[0]), (u[1], v[0]), (u[1], v[1]), (u[0], v[1]), (u[0], v[0])];
        let side = |ends: &[(f64, f64)]| {
            self.edge(|t| surface(ends[0].0 + t * (ends[1].0 - ends[0].0), ends[0].1 + t * (ends[1].1 - ends[0].1)))
        };
        let edges: Vec<_> = corners.windows(2).filter_map(side).collect();
        self.bound(edges, forward)
    }

    pub fn face(&mut self, surface: &str, bounds: &[String], same_sense: bool) -> String {
        self.add(format!("ADVANCED_FACE('',({}),{surface},{})", bounds.join(","), flag(same_sense)))
    }

    pub fn sheet(&mut self, faces: &[String]) -> String {
        let shell = self.add(format!("OPEN_SHELL('',({}))", faces.join(",")));
        self.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"))
    }

    pub fn product(&mut self, name: &str, items: &[String], units: [&str; 2]) -> Product {
        let [length, angle] = units.map(|unit| self.add(unit));
        let context = self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))REPRESENTATION_CONTEXT('',''))"
        ));
        let shape = self.add(format!("SHAPE_REPRESENTATION('',({}),{context})", items.join(",")));
        let product = self.add(format!("PRODUCT('{name}','{name}','',())"));
        let formation = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('','',{formation},$)"));
        let property = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));
        Product { definition, shape }
    }

    /// Places `child` in `parent`. If `swapped`, the relationship is written from parent to child.
    pub fn occurrence(&mut self, parent: &Product, child: &Product, place: DAffine3, swapped: bool) {
        let mut sides = [(&child.shape, self.frame(DAffine3::IDENTITY)), (&parent.shape, self.frame(place))];
        sides.rotate_left(usize::from(swapped));
        let [(first, from), (second, to)] = sides;
        let transformation = self.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{from},{to})"));
        let relationship = self.add(format!(
            "(REPRESENTATION_RELATIONSHIP('','',{first},{second})\
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({transformation})SHAPE_REPRESENTATION_RELATIONSHIP())"
        ));
        let usage =
            self.add(format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{},{},$)", parent.definition, child.definition));
        let property = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
        self.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relationship},{property})"));
    }

    pub fn text(&self) -> String {
        let header = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n";
        format!("{header}{}ENDSEC;\nEND-ISO-10303-21;\n", self.data)
    }

    /// The file whose one product, in millimetres and radians, is made of `items`.
    pub fn finish(mut self, items: &[String]) -> String {
        self.product("part", items, [MILLIMETRE, RADIAN]);
        self.text()
    }

    /// The file whose one product is one face.
    pub fn finish_face(mut self, surface: &str, bounds: &[String], same_sense: bool) -> String {
        let face = self.face(surface, bounds, same_sense);
        let sheet = self.sheet(&[face]);
        self.finish(&[sheet])
    }
}
