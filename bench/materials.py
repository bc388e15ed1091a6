"""The cost of one point's update in Iwan, beside Multiaxial's."""

import support


def main() -> None:
    figures = support.ours("materials")
    print(f"Multiaxial: {1e9 * figures['multiaxial']:.0f} ns")
    for name, words in (("iwan", "Iwan"), ("iwan_tangent", "Iwan with its tangent")):
        ratio = figures[name] / figures["multiaxial"]
        print(f"{words}: {1e9 * figures[name]:.0f} ns, {ratio:.1f} times Multiaxial's")


if __name__ == "__main__":
    main()
