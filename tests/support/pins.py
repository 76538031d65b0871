"""What sample keys leave out, and so must not change unnoticed: the built-in classes' files, and their defaults.

`make released` runs this, to write the files' hashes again.
"""

import json

from entnet_core.plans.laws import keys_of
from entnet_core.plans.registry import LAWS, SAMPLES, STUDIES
from entnet_core.support import sources


def built_in_classes():
    classes = [registry[name] for registry in (LAWS, SAMPLES, STUDIES) for name in registry.built_in]
    return classes + [kind.own_family for kind in classes if getattr(kind, "own_family", None)]


def hashes():
    return {module: sources.file_digest(module) for module in sorted({kind.__module__ for kind in built_in_classes()})}


def defaults():
    found = {}
    for kind in built_in_classes():
        fields = (kind if hasattr(kind, "model_fields") else keys_of(kind)).model_fields
        found[kind.__name__] = {key: field.default for key, field in fields.items() if not field.is_required()}
    return json.loads(json.dumps(found))


if __name__ == "__main__":
    sources.RELEASED.write_text(json.dumps(hashes(), indent=1) + "\n")
