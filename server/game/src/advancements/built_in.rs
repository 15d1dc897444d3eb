//! Vanilla's own advancements, from the short form in `built_in.txt`. Clients have their titles.

use std::sync::{Arc, LazyLock};

use serde_json::{Value, json};
use skyholm_data::{ItemStack, full_id, item};
use skyholm_formats::text_file::parse_json;

use super::definition::{Criterion, Definition, Display, FRAMES, Rewards};
use crate::loot::{list, name};

/// Each comes after its parent.
pub fn all() -> &'static [Arc<Definition>] {
    static ALL: LazyLock<Vec<Arc<Definition>>> = LazyLock::new(read);
    &ALL
}

fn read() -> Vec<Arc<Definition>> {
    let lines =
        include_str!("built_in.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let (mut all, mut forms, mut tab) = (Vec::<Definition>::new(), Vec::new(), "");
    for line in lines {
        if let Some(form) = line.strip_prefix('@') {
            forms.extend(form.split_once(' '));
        } else if let Some(name) = line.strip_suffix(':') {
            tab = name;
        } else {
            let mut parts = line.split(" | ");
            let head: Vec<_> = parts.next().unwrap_or("").split(' ').collect();
            let mut own = definition(tab, &head, parts.flat_map(|part| criteria(part, &forms)).collect());
            // What can be earned must not be hidden behind what cannot.
            while let Some(parent) = all.iter().find(|other| Some(&other.id) == own.parent.as_ref())
                && parent.is_out_of_reach
                && !own.is_out_of_reach
            {
                own.parent = parent.parent.clone();
            }
            all.push(own);
        }
    }
    // Packs hang what should not be seen from this.
    all.push(Definition { display: None, ..definition("recipes", &["root", "-", "air"], Vec::new()) });
    all.into_iter().map(Arc::new).collect()
}

fn definition(tab: &str, head: &[&str], mut criteria: Vec<Criterion>) -> Definition {
    let [own, parent, icon, flags @ ..] = head else { unreachable!("a line starts with three words") };
    let (is_root, is_out_of_reach) = (*parent == "-", criteria.is_empty() || flags.contains(&"unsupplied"));
    if criteria.is_empty() {
        criteria.push(Criterion::new("impossible".into(), "impossible".into(), Value::Null));
    }
    let value_of = |key: &str| flags.iter().find_map(|flag| flag.strip_prefix(key)?.strip_prefix('='));
    let text = |part| json!({ "translate": format!("advancements.{tab}.{}.{part}", value_of("key").unwrap_or(own)) });
    let display = Display {
        title: text("title"),
        description: text("description"),
        icon: item::by_name(icon).map(|kind| ItemStack::new(kind, 1, None)),
        frame: FRAMES.iter().position(|frame| flags.contains(frame)).unwrap_or(0),
        background: value_of("on")
            .map(|name| format!("minecraft:textures/gui/advancements/backgrounds/{name}.png")),
        shows_toast: !is_root,
        is_announced: !is_root,
        is_hidden: is_out_of_reach || flags.contains(&"hidden"),
    };
    let names = criteria.iter().map(|criterion| criterion.name.clone());
    Definition {
        id: full_id(&format!("{tab}/{own}")),
        parent: (!is_root).then(|| full_id(&format!("{tab}/{parent}"))),
        display: Some(display),
        requirements: if flags.contains(&"any") {
            vec![names.collect()]
        } else {
            names.map(|own| vec![own]).collect()
        },
        criteria,
        rewards: Rewards {
            experience: value_of("xp").and_then(|own| own.parse().ok()).unwrap_or(0),
            ..Default::default()
        },
        is_built_in: true,
        is_out_of_reach,
    }
}

/// `names trigger conditions`, or `names @form`.
fn criteria(part: &str, forms: &[(&str, &str)]) -> Vec<Criterion> {
    let (names, rest) = part.split_once(' ').expect("criteria have a trigger");
    let rest = forms.iter().find(|form| rest.strip_prefix('@') == Some(form.0)).map_or(rest, |form| form.1);
    let (trigger, conditions) = rest.split_once(' ').unwrap_or((rest, "{}"));
    let (prefix, names) = names.strip_prefix(':').map_or(("", names), |names| ("minecraft:", names));
    let one = |word: &str| {
        let (own, value) = word.split_once('=').unwrap_or((word, word));
        let conditions = parse_json(&conditions.replace('$', &format!("'{value}'")))
            .expect("built-in conditions are JSON");
        let mut criterion = Criterion::new(format!("{prefix}{own}"), trigger.into(), conditions);
        // These are tried for every player, so none is looked at more often than it can come true.
        let items = list(&criterion.conditions["items"]).iter().flat_map(|own| list(&own["items"]));
        let words = items.chain(criterion.conditions["player"]["location"].get("structure"));
        criterion.keywords.extend(words.map(|own| name(own).to_owned()));
        criterion.keywords.dedup();
        criterion
    };
    names.split(',').map(one).collect()
}
