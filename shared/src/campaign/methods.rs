//! The `algorithms` key: labels, and tables whose lists form a grid.

use flowfleet_solver::MethodError;

use super::{
    Contender,
    document::{Node, Table, distinct},
    error::Fault,
    limits,
};

/// Every method, with the item that names it.
pub(super) fn read(algorithms: Node<'_>) -> Result<Vec<(Contender, Node<'_>)>, Fault> {
    let mut methods = Vec::new();
    for item in algorithms.items()? {
        let room = limits::METHODS - methods.len();
        let named = match item.as_table() {
            Some(table) => grid(table, room)?,
            None if room == 0 => return Err(item.fault(too_many())),
            None => vec![item.word()?],
        };
        methods.extend(named.into_iter().map(|method| (method, item)));
    }
    Ok(distinct(methods, |(method, _)| (method.name(), method.params_json())))
}

fn too_many() -> String {
    format!("the algorithms and their grids make more than the limit of {} methods", limits::METHODS)
}

fn grid(table: Table, room: usize) -> Result<Vec<Contender>, Fault> {
    let axes = table.nodes();
    let names = table.require("name", "\"bsig\"").map_err(|missing| {
        let slip =
            axes.iter().find(|axis| strsim::damerau_levenshtein(&axis.key.to_lowercase(), "name") <= 1);
        slip.map_or(missing, |axis| axis.fault(format!("unknown key `{}`; did you mean `name`?", axis.key)))
    })?;
    let size = axes.iter().try_fold(1usize, |size, axis| Ok(size.saturating_mul(axis.items()?.len())))?;
    if size > room {
        return Err(table.fault(too_many()));
    }

    let mut methods: Vec<Contender> = names.each(Node::word)?;
    for (index, axis) in axes.iter().enumerate().filter(|(_, axis)| axis.key != "name") {
        let repeated = axes[..index].iter().any(|earlier| earlier.key.eq_ignore_ascii_case(axis.key));
        if repeated || methods.iter().any(|method| method.sets(axis.key)) {
            return Err(axis.fault(MethodError::Repeated(axis.key.to_owned())));
        }
        let values = axis.items()?;
        let mut wider = Vec::with_capacity(methods.len() * values.len());
        for method in &methods {
            for value in &values {
                wider.push(method.clone().with(axis.key, &value.setting()?).map_err(|e| value.fault(e))?);
            }
        }
        methods = wider;
    }
    Ok(methods)
}
