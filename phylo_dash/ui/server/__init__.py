"""What lets one server hold many visitors.

Start with `cache`, through which pages compute.

    refining   slow results come in the background, while a page shows a first estimate
    store      a store that forgets, to stay within a size
    shelf      a visitor's trees, and the work behind links
    turns      heavy work takes turns, gives way and is capped
    process    settings of the interpreter and its memory
    internals  every use of Streamlit's private parts
"""
