def is_type_name(word: str) -> bool:
    return False
